/** Time code, counted as the server counts it. */

/**
 * @typedef {object} Video
 * @property {"ntsc" | "pal"} standard
 * @property {boolean} drop_frame
 */

const DROP_MINUTE = 60 * 30 - 2;
const DROP_TEN_MINUTES = 10 * DROP_MINUTE + 2;

/** @param {Video} video */
export function fieldsPerSecond(video) {
  return video.standard === "pal" ? 50 : 60000 / 1001;
}

/** @param {Video} video */
export function framesPerSecond(video) {
  return video.standard === "pal" ? 25 : 30;
}

/**
 * Returns the time code of a field, such as "00:00:15:12". Fields before zero
 * count back from midnight.
 * @param {number} field
 * @param {Video} video
 */
export function timecode(field, video) {
  const rate = framesPerSecond(video);
  const day = video.drop_frame ? 144 * DROP_TEN_MINUTES : 86400 * rate;
  let frame = ((Math.floor(field / 2) % day) + day) % day;
  if (video.drop_frame) {
    const minutes = Math.floor(Math.max((frame % DROP_TEN_MINUTES) - 2, 0) / DROP_MINUTE);
    frame += 2 * (9 * Math.floor(frame / DROP_TEN_MINUTES) + minutes);
  }
  const seconds = Math.floor(frame / rate);
  return [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60, frame % rate]
    .map((part) => String(part).padStart(2, "0"))
    .join(":");
}

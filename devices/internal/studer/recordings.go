package studer

import (
	"cmp"
	"slices"
)

// maxRegions is the most regions that one track keeps apart. Beyond it, the two
// neighbours that together span the least tape are joined.
const maxRegions = 32

// region is a stretch of one track that one take recorded.
type region struct {
	From length `json:"from"`
	To   length `json:"to"`
	Take int    `json:"take"`
}

// recordings is what is on the tape.
type recordings struct {
	Takes  int        `json:"takes"`  // the number of the latest
	Tracks [][]region `json:"tracks"` // each in tape order, with no overlaps
}

// record lays a region down on the tracks of a map, over whatever was there.
func (r *recordings) record(trackMap int, fresh region) {
	if fresh.From >= fresh.To {
		return
	}
	for i, regions := range r.Tracks {
		if trackMap>>i&1 != 0 {
			r.Tracks[i] = bound(overwrite(regions, fresh))
		}
	}
}

func overwrite(regions []region, fresh region) []region {
	var kept []region
	for _, old := range regions {
		if old.Take == fresh.Take && old.To == fresh.From {
			fresh.From = old.From // the same take goes on
			continue
		}
		if old.From < fresh.From {
			kept = append(kept, region{old.From, min(old.To, fresh.From), old.Take})
		}
		if old.To > fresh.To {
			kept = append(kept, region{max(old.From, fresh.To), old.To, old.Take})
		}
	}
	kept = append(kept, fresh)
	slices.SortFunc(kept, func(a, b region) int { return cmp.Compare(a.From, b.From) })
	return kept
}

// bound joins regions until there are few enough. It spares the latest take,
// which is the one that a person is looking at.
func bound(regions []region) []region {
	latest := slices.MaxFunc(regions, func(a, b region) int { return cmp.Compare(a.Take, b.Take) })
	for len(regions) > maxRegions {
		span := func(i int) length { return regions[i+1].To - regions[i].From }
		best := -1
		for i := range len(regions) - 1 {
			if regions[i] != latest && regions[i+1] != latest && (best < 0 || span(i) < span(best)) {
				best = i
			}
		}
		regions[best].To, regions[best].Take = regions[best+1].To, max(regions[best].Take, regions[best+1].Take)
		regions = slices.Delete(regions, best+1, best+2)
	}
	return regions
}

// at returns the map of the tracks that are recorded at a place.
func (r *recordings) at(place length) (trackMap int) {
	for i, regions := range r.Tracks {
		for _, region := range regions {
			if region.From <= place && place < region.To {
				trackMap |= 1 << i
				break
			}
		}
	}
	return trackMap
}

package videowise

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

func matrixState(u *devicetest.Unit) MatrixState { return devicetest.StateOf[MatrixState](u) }

func firstMonitor(u *devicetest.Unit) Monitor { return matrixState(u).Monitors[0] }

func TestMatrixSizes(t *testing.T) {
	for size, last := range map[string][2]int{"24x8": {24, 8}, "48x16": {48, 16}, "56x16": {56, 16}, "156x32": {156, 32}} {
		matrix := newBench(t).add(matrixModel, keys{"size": size}, nil)
		cameras, monitors := last[0], last[1]
		matrix.Set("select", keys{"monitor": monitors, "camera": cameras})
		expect(t, size, matrixState(matrix).Monitors[monitors-1].Camera, cameras)
		expectRefusal(t, matrix.Try("select", devices.Set, keys{"monitor": monitors + 1, "camera": 1}), "monitor")
		expectRefusal(t, matrix.Try("select", devices.Set, keys{"monitor": 1, "camera": cameras + 1}), "camera")
	}
}

func TestMatrixCommands(t *testing.T) {
	b := newBench(t)
	b.add(matrixModel, nil, nil)
	for _, row := range [][2]string{
		{"FE 01 00 21 10 01 02 02 18 4F", "FE 00 01 12 19 02 04 02 18 00 00 43"},
		{"FE 01 00 21 10 02 02 02 01 55", "FE 00 01 12 19 02 04 02 01 00 00 A5"},
		{"FE 01 00 21 10 02 02 02 FF AB", "FE 00 01 12 19 02 04 02 18 00 00 43"},
		{"FE 01 00 21 10 01 02 01 19 D4", "FE 00 01 12 00 03 01 03 21"},
		{"FE 01 00 21 10 01 02 09 01 08", "FE 00 01 12 00 03 01 04 D9"},
		{"FE 01 00 21 10 01 01 01 CE", "FE 00 01 12 00 03 01 01 EF"},
		{"FE 01 00 21 10 03 02 01 10 75", "FE 00 01 12 00 03 01 07 70"},
		{"FE 01 00 21 18 04 01 02 6A", "FE 00 01 12 19 04 06 02 4C 4F 42 42 59 05"},
		{"FE 01 00 21 11 02 04 02 42 41 52 64", "FE 00 01 12 19 04 04 02 42 41 52 95"},
		{"FE 01 00 21 11 04 05 10 03 05 02 04 8A", "FE 00 01 12 19 06 05 10 03 05 02 04 2A"},
		{"FE 01 00 21 18 06 01 11 D1", "FE 00 01 12 00 03 01 05 BE"},
		{"FE 01 00 21 12 01 01 00 CD", "FE 00 01 12 00 03 01 08 2A"},
		{"FE 01 00 21 11 03 07 07 CD 02 1E 00 00 00 B6", "FE 00 01 12 00 03 01 02 46"},
	} {
		b.exchange(row[0], row[1])
	}
	b.Pass(time.Second)
	b.bus.Expect("") // what a reply has told is not announced
}

func TestClockRunsWithTheRack(t *testing.T) {
	const getStatus = "FE 01 00 21 18 01 00 5F"
	rig := devicetest.NewRig(t, devicetest.NTSC)
	b := &bench{Rig: rig, t: t, bus: rig.Line("bus")}
	matrix := b.add(matrixModel, nil, nil)
	b.exchange(getStatus, "FE 00 01 12 19 01 0B 18 08 10 00 07 CD 03 12 09 00 00 87")
	matrix.Set("clock", "1999-12-31T23:30")
	b.Pass(time.Hour + 500*time.Millisecond)
	matrix.Resume()
	b.exchange(getStatus, "FE 00 01 12 19 01 0B 18 08 10 01 07 D0 01 01 00 1E 00 9D")
	matrix.Restart() // it goes on from the last time stored, and asks to be set
	b.exchange(getStatus, "FE 00 01 12 19 01 0B 18 08 10 00 07 D0 01 01 00 14 03 0C")
	b.Pass(7 * time.Second)
	matrix.Reboot() // an orderly stop loses nothing
	b.exchange(getStatus, "FE 00 01 12 19 01 0B 18 08 10 00 07 D0 01 01 00 14 0A C9")
}

func TestSequenceStepsAndIsAnnounced(t *testing.T) {
	b := newBench(t)
	matrix := b.add(matrixModel, nil, nil)
	b.exchange("FE 01 00 21 11 01 05 03 07 01 09 02 91", "FE 00 01 12 19 05 05 03 07 01 09 02 37")
	b.exchange("FE 01 00 21 10 03 02 01 03 55", "FE 00 01 12 19 02 04 01 07 03 00 6F")
	b.Fields(49)
	b.bus.Expect("")
	matrix.Resume()
	b.Fields(1)
	b.bus.Expect("FE FF 01 12 19 02 04 01 09 03 00 61")
	b.Fields(100)
	expect(t, "the second round", firstMonitor(matrix), Monitor{Camera: 7, Sequence: 3})

	matrix.Restart()
	b.Fields(51)
	expect(t, "after a power cut", firstMonitor(matrix), Monitor{Camera: 9, Sequence: 3})
	matrix.Set("hold-sequence", 1)
	b.Pass(time.Minute)
	expect(t, "held", firstMonitor(matrix), Monitor{Camera: 9})
}

func TestEmptyingARunningSequenceEndsIt(t *testing.T) {
	b := newBench(t)
	matrix := b.add(matrixModel, keys{"announce": false}, nil)
	matrix.Set("run-sequence", keys{"monitor": 1, "sequence": 1})
	matrix.Set("sequence", keys{"sequence": 1, "steps": []Step{}})
	b.Pass(time.Minute)
	expect(t, "the monitor", firstMonitor(matrix), Monitor{Camera: 1})
	b.bus.Expect("")
}

func TestKindsOfContact(t *testing.T) {
	for contact, want := range map[Contact]string{
		// After setting up, closing and opening: the condition, then that after an answer.
		NormallyOpen:   "[clear clear ringing answered clear clear]",
		NormallyClosed: "[ringing answered clear clear ringing answered]",
		ChangeOfState:  "[clear clear ringing clear ringing clear]",
		Off:            "[clear clear clear clear clear clear]",
	} {
		matrix := newBench(t).add(matrixModel, nil, nil)
		matrix.Set("input", keys{"input": 5, "contact": contact, "camera": 9, "monitor": 1})
		var got []Condition
		for _, closed := range []bool{false, true, false} {
			matrix.Set("contact-5", closed)
			got = append(got, matrixState(matrix).Alarms[4])
			_ = matrix.Try("answer", devices.Press, nil)
			got = append(got, matrixState(matrix).Alarms[4])
		}
		expect(t, string(contact), fmt.Sprint(got), want)
	}
}

func TestAlarmsCallUpCamerasUntilAnswered(t *testing.T) {
	b := newBench(t)
	matrix := b.add(matrixModel, nil, nil)
	matrix.Set("select", keys{"monitor": 1, "camera": 20})
	matrix.Press("contact-3", "contact-3", "contact-2")
	matrix.Restart()
	expect(t, "the newest alarm", firstMonitor(matrix), Monitor{Camera: 2, Alarm: 2})
	expect(t, "the status", matrix.Status().Alarms[0], devices.Alarm{Name: "alarm-2", Text: "Alarm input 2 is ringing: LOBBY"})
	matrix.Set("answer-input", 2)
	expect(t, "the one before", firstMonitor(matrix), Monitor{Camera: 3, Alarm: 3})
	matrix.Press("answer")
	state := matrixState(matrix)
	expect(t, "the operator's camera", state.Monitors[0], Monitor{Camera: 20})
	expect(t, "answers", [3]int{state.Answered, state.LastAnswered, len(matrix.Status().Alarms)}, [3]int{2, 3, 0})
}

func TestAlarmIsAnnouncedAndSendsItsCameraToAPreset(t *testing.T) {
	b := newBench(t)
	matrix := b.add(matrixModel, nil, nil)
	matrix.Set("input", keys{"input": 1, "contact": NormallyOpen, "camera": 2, "monitor": 3, "preset": 4})
	b.Pass(moment)
	b.bus.Clear()
	matrix.Press("contact-1")
	b.bus.Expect("FE FF 01 12 19 03 10 03 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 D6 " +
		"FE FF 01 12 19 02 04 03 02 00 01 95 FE 02 01 32 21 02 01 04 8E")
}

func TestMatrixMemorySurvivesASmallerSize(t *testing.T) {
	b := newBench(t)
	large := b.add(matrixModel, keys{"size": "156x32", "alarm_inputs": 64}, nil)
	large.Set("title", keys{"camera": 3, "text": "<VAULT>"})
	large.Set("title", keys{"camera": 150, "text": "ROOF"})
	large.Set("sequence", keys{"sequence": 4, "steps": []Step{{150, 1}, {6, 1}}})
	large.Set("select", keys{"monitor": 1, "camera": 150})
	large.Press("contact-64")

	small := b.add(matrixModel, nil, keys{"address": 2})
	small.Saved = large.Saved
	small.Restart()
	expect(t, "the title", matrixState(small).Titles[3], "<VAULT>")
	expect(t, "the monitor", firstMonitor(small), Monitor{Camera: 1})
	small.Set("run-sequence", keys{"monitor": 1, "sequence": 4})
	expect(t, "the sequence", firstMonitor(small), Monitor{Camera: 6, Sequence: 4})
	small.Set("title", keys{"camera": 1, "text": ""})
	large.Restart()
	expect(t, "the title beyond the small one", matrixState(large).Titles[150], "ROOF")
}

func TestMatrixControlsNameWhatIsWrong(t *testing.T) {
	matrix := newBench(t).add(matrixModel, nil, nil)
	for _, row := range []struct {
		control string
		value   any
		words   string
	}{
		{"title", keys{"camera": 1, "text": "CAFÉ"}, "plain ASCII"},
		{"title", keys{"camera": 1, "text": "SEVENTEEN LETTERS"}, "at most 16"},
		{"select", keys{"camera": 1}, "monitor must be 1 to 32, not 0"},
		{"sequence", keys{"sequence": 1, "steps": []Step{{257, 1}}}, "camera from 1 to 156"},
		{"input", keys{"input": 1, "contact": "ajar", "camera": 1, "monitor": 1}, "normally-open"},
		{"clock", "teatime", "1997-03-18 21:30:00"},
		{"clock", "1066-10-14 09:00", "year must be"},
	} {
		err := matrix.Try(row.control, devices.Set, row.value)
		expectRefusal(t, err, row.words)
		expect(t, row.words, errors.Is(err, devices.ErrBadInput), true)
	}
}

func TestDamagedMemoryIsRefused(t *testing.T) {
	for _, row := range []struct {
		model     *devices.Model
		key, json string
	}{
		{matrixModel, inputsKey, `[{"contact": "off", "camera": 1, "monitor": 99}]`},
		{matrixModel, titlesKey, `7`},
		{receiverModel, toursKey, `[[{"number": 40, "dwell": 1}]]`},
		{receiverModel, presetsKey, `[{"zoom": 5}]`},
		{receiverModel, headKey, `{"tour": 9}`},
	} {
		unit := newBench(t).add(row.model, nil, nil)
		unit.Saved[row.key] = []byte(row.json)
		_, err := row.model.Modes[devices.Emulate](unit)
		expectRefusal(t, err, "the stored")
	}
}

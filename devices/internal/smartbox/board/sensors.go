package board

import "slices"

// Sensor is a kind of analogue sensor.
type Sensor struct {
	Name  string
	Label string // the soft label that hosts give its socket
	IDs   []byte // the standard one first
}

// Sensors lists the kinds that have a name.
var Sensors = []Sensor{
	{"none", "", []byte{1, 0}},
	{"temperature", "TEMP", []byte{33, 3, 5, 7, 9, 30}},
	{"light", "LIGHT", []byte{17, 23, 25, 27}},
	{"sound", "SOUND", []byte{10, 22, 24}},
	{"position", "POSITION", []byte{13}},
	{"humidity", "HUMIDITY", []byte{21}},
	{"voltage", "VOLTS", []byte{6, 4, 8}},
	{"pH", "PH", []byte{11}},
	{"pressure", "ATMOS", []byte{26}},
	{"light gate", "LGATE", []byte{31}},
	{"adaptor", "ADAPTOR", []byte{29}},
	{"user", "USER", []byte{28}},
}

// SensorName names the sensor that answers with an id.
func SensorName(id byte) string {
	for _, sensor := range Sensors {
		if slices.Contains(sensor.IDs, id) {
			return sensor.Name
		}
	}
	return "unknown"
}

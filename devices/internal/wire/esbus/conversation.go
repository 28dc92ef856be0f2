package esbus

import "fieldrack/devices"

// turn is what the last message calls for next.
type turn uint8

const (
	controllerSpeaks turn = iota
	statusDue             // after a poll
	receiptDue            // after the controller's block, GRP or ESC
	blockDue              // after TEN
	controllerReceiptDue
)

// conversation is an onlooker's idea of who is talking to whom.
type conversation struct {
	Address address // the last one heard, or 0
	Turn    turn
}

// follow takes a whole message, and returns the way that it went and the turn
// that it came in. On a wire that carries both sides, the turn tells the way.
func (c *conversation) follow(wire devices.Direction, got token) (devices.Direction, turn) {
	was, direction := c.Turn, wire
	if wire == devices.EitherWay {
		direction = was.speaker(got)
	}
	c.Turn = controllerSpeaks
	isBlock := got.kind == blockToken || got.kind == badBlock
	switch {
	case direction == devices.FromUnit:
		if isBlock {
			c.Turn = controllerReceiptDue
		}
	case got.kind == addressToken:
		if c.Address = got.address; got.address.isPoll() {
			c.Turn = statusDue
		}
	case got.kind == charToken && got.value == charTEN:
		c.Turn = blockDue
	case isBlock, got.kind == groupToken, got.kind == charToken && got.value == charESC:
		c.Turn = receiptDue
	}
	return direction, was
}

func (t turn) speaker(got token) devices.Direction {
	isBlock := got.kind == blockToken || got.kind == badBlock
	isAnswer := got.kind == charToken && got.value >= charACK && got.value <= charSVC
	if isBlock && t == blockDue || isAnswer && t != controllerReceiptDue {
		return devices.FromUnit
	}
	return devices.ToUnit
}

// wireIndex numbers the wires that an onlooker may be given.
func wireIndex(wire devices.Direction) int {
	switch wire {
	case devices.ToUnit:
		return 0
	case devices.FromUnit:
		return 1
	default:
		return 2
	}
}

var wires = [...]devices.Direction{devices.ToUnit, devices.FromUnit, devices.EitherWay}

package syntax

import "fmt"

// Op is what an [Instruction] does to the machine's stack of values.
type Op uint8

// The operations.
const (
	OpLine       Op = iota // a line begins, for the trace
	OpPush                 // pushes Value
	OpFetch                // pushes the variable Name
	OpAssign               // pops into the variable Name
	OpOperate              // pops two values, and pushes the result of the operator Name
	OpKeyword              // pops Count values, and does Keyword; a function pushes its result
	OpPort                 // pops the number of an output or a motor, as Keyword says, and pushes a set of one
	OpUnion                // pops two sets of ports, and pushes both as one
	OpCall                 // runs the procedure Name
	OpJump                 // goes on at Target
	OpJumpUnless           // pops a condition, and goes on at Target if it is false
	OpPause                // gives up the rest of the field
	OpForTest              // with a limit and a step on the stack: if Name is past it, pops them and goes to Target
	OpForStep              // adds the step to Name, and goes to Target
)

// A set of ports is a Number with a bit for each output, and then each motor.
const (
	FirstMotor = 8
	AllOutputs = 1<<FirstMotor - 1
	AllMotors  = 0xF << FirstMotor
)

// Instruction is one step of a program.
type Instruction struct {
	Op      Op
	Line    int // counted from 1
	Keyword Keyword
	Name    string
	Value   Value
	Count   int
	Target  int
}

// Error is a fault in a line.
type Error struct {
	Line    int // counted from 1
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("%s at line %d", e.Message, e.Line) }

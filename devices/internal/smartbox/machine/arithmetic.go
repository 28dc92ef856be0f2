package machine

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"fieldrack/devices/internal/smartbox/syntax"
)

var (
	errNotNumber = errors.New("expected a number but found text")
	errTooBig    = errors.New("the number is too big")
	errByZero    = errors.New("division by zero")
	errLongText  = fmt.Errorf("text has at most %d characters", MaxText)
)

func number(v syntax.Value) (syntax.Number, error) {
	if v.IsText {
		return 0, errNotNumber
	}
	return v.Number, nil
}

// whole returns a value that must be a whole number in a range, or else low.
func whole(v syntax.Value, what string, low, high int) (int, error) {
	n := int(v.Number / syntax.One)
	if v.IsText || v.Number%syntax.One != 0 || n < low || n > high {
		return low, fmt.Errorf("%s is a whole number from %d to %d, not %.20s", what, low, high, v.String())
	}
	return n, nil
}

func operate(operator string, a, b syntax.Value) (syntax.Value, error) {
	if a.IsText || b.IsText {
		return operateOnText(operator, a, b)
	}
	n, err := calculate(operator, a.Number, b.Number)
	if n > syntax.MaxNumber || n < -syntax.MaxNumber {
		err = errTooBig
	}
	return syntax.Value{Number: n}, err
}

func calculate(operator string, a, b syntax.Number) (syntax.Number, error) {
	if b == 0 && (operator == "/" || operator == "DIV" || operator == "MOD") {
		return 0, errByZero
	}
	switch operator {
	case "+":
		return a + b, nil
	case "-":
		return a - b, nil
	case "*":
		return a * b / syntax.One, nil
	case "/":
		return a * syntax.One / b, nil
	case "DIV":
		return a / b * syntax.One, nil
	case "MOD":
		return a % b, nil
	case "AND":
		return syntax.Truth(a != 0 && b != 0), nil
	case "OR":
		return syntax.Truth(a != 0 || b != 0), nil
	default:
		return compare(operator, cmp.Compare(a, b))
	}
}

// operateOnText joins text to anything, and compares texts whatever their case.
func operateOnText(operator string, a, b syntax.Value) (syntax.Value, error) {
	if operator == "+" {
		joined := a.String() + b.String()
		if utf8.RuneCountInString(joined) > MaxText {
			return a, errLongText
		}
		return syntax.TextValue(joined), nil
	}
	if !a.IsText || !b.IsText {
		return a, errNotNumber
	}
	n, err := compare(operator, strings.Compare(strings.ToLower(a.Text), strings.ToLower(b.Text)))
	return syntax.Value{Number: n}, err
}

func compare(operator string, order int) (syntax.Number, error) {
	switch operator {
	case "=":
		return syntax.Truth(order == 0), nil
	case "<>":
		return syntax.Truth(order != 0), nil
	case "<":
		return syntax.Truth(order < 0), nil
	case ">":
		return syntax.Truth(order > 0), nil
	case "<=":
		return syntax.Truth(order <= 0), nil
	case ">=":
		return syntax.Truth(order >= 0), nil
	default:
		return 0, errNotNumber
	}
}

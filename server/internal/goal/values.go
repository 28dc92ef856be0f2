package goal

import (
	"go/token"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

var operators = map[token.Token]func(a, b any) any{
	token.EQL: func(a, b any) any { return reflect.DeepEqual(a, b) },
	token.NEQ: func(a, b any) any { return !reflect.DeepEqual(a, b) },
	token.LSS: numeric(func(a, b float64) any { return a < b }),
	token.LEQ: numeric(func(a, b float64) any { return a <= b }),
	token.GTR: numeric(func(a, b float64) any { return a > b }),
	token.GEQ: numeric(func(a, b float64) any { return a >= b }),
	token.ADD: numeric(func(a, b float64) any { return a + b }),
	token.SUB: numeric(func(a, b float64) any { return a - b }),
	token.MUL: numeric(func(a, b float64) any { return a * b }),
	token.QUO: numeric(func(a, b float64) any { return a / b }),
}

// numeric makes an operator that gives null unless it has two numbers.
func numeric(operator func(a, b float64) any) func(a, b any) any {
	return func(a, b any) any {
		x, xIsNumber := a.(float64)
		y, yIsNumber := b.(float64)
		if !xIsNumber || !yIsNumber {
			return nil
		}
		return operator(x, y)
	}
}

var distance = numeric(func(a, b float64) any { return math.Abs(a - b) })

// part returns an object's key or a list's item. Item -1 is the last.
func part(whole, which any) any {
	n, isNumber := which.(float64)
	switch w := whole.(type) {
	case map[string]any:
		if isNumber {
			return w[strconv.FormatFloat(n, 'f', -1, 64)]
		}
		key, _ := which.(string)
		return w[key]
	case []any:
		if n < 0 {
			n += float64(len(w))
		}
		if isNumber && n >= 0 && n < float64(len(w)) {
			return w[int(n)]
		}
	}
	return nil
}

// items returns those of a list, or the values of an object.
func items(value any) []any {
	if object, ok := value.(map[string]any); ok {
		return slices.Collect(maps.Values(object))
	}
	list, _ := value.([]any)
	return list
}

// has reports whether text holds some words, whatever their case, an object a
// key, or a list an item.
func has(check *Check, whole, wanted any) bool {
	switch w := whole.(type) {
	case string:
		words, isText := wanted.(string)
		return isText && strings.Contains(strings.ToLower(w), strings.ToLower(words))
	case []any:
		return slices.ContainsFunc(w, func(item any) bool { return !check.spend() || reflect.DeepEqual(item, wanted) })
	default:
		return part(whole, wanted) != nil
	}
}

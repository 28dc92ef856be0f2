package devices

import (
	"fmt"
	"maps"
	"slices"
)

// Values holds checked values by the names of their [Param] descriptions. A name
// that is missing reads as zero.
type Values map[string]any

// Resolve checks given against params, and fills in the defaults of the rest.
func Resolve(params []Param, given map[string]any) (Values, error) {
	values := make(Values, len(params))
	for _, p := range params {
		values[p.Name] = p.Default
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.IndexFunc(params, func(p Param) bool { return p.Name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no %.40q to set", name)
		}
		value, err := params[i].Check(given[name])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		values[name] = value
	}
	return values, nil
}

func valueOf[T any](values Values, name string) T {
	value, _ := values[name].(T)
	return value
}

// Int returns a value of [NumberKind].
func (v Values) Int(name string) int { return valueOf[int](v, name) }

// Bool returns a value of [SwitchKind].
func (v Values) Bool(name string) bool { return valueOf[bool](v, name) }

// Text returns a value of [ChoiceKind] or [TextKind].
func (v Values) Text(name string) string { return valueOf[string](v, name) }

// Ints returns a value of [NumbersKind].
func (v Values) Ints(name string) []int { return valueOf[[]int](v, name) }

// Table returns a value of [TableKind]: only the entries that were given.
func (v Values) Table(name string) map[string]int { return valueOf[map[string]int](v, name) }

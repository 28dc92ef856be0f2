package rackfile

import (
	"fmt"
	"slices"

	"github.com/pelletier/go-toml/v2/unstable"
)

// place says where a value stands in a file, and where its parts do. A nil place
// is in no file, and nor are its parts.
type place struct {
	line  int
	keys  map[string]*place // of a table
	items []*place          // of a list
}

// lineOf returns the line of a key, or of the table if it lacks the key.
func (p *place) lineOf(key string) int {
	switch {
	case p == nil:
		return 0
	case p.keys[key] != nil:
		return p.keys[key].line
	default:
		return p.line
	}
}

func (p *place) key(name string) *place {
	if p == nil {
		return nil
	}
	return p.keys[name]
}

func (p *place) item(i int) *place {
	if p == nil || i >= len(p.items) {
		return nil
	}
	return p.items[i]
}

// locator finds the places of a file's values, which decoding them loses.
type locator struct {
	lineEnds []uint32 // offsets
	count    int      // of places
	widest   int      // the most keys in a table
	line     int      // of the last place made
}

// locate returns the place of a file's top table. It stops quietly at a fault of
// syntax, which is the decoder's to report.
func locate(text []byte) (*place, error) {
	var l locator
	for offset, b := range text {
		if b == '\n' {
			l.lineEnds = append(l.lineEnds, uint32(offset))
		}
	}
	var parser unstable.Parser
	parser.Reset(text)
	root := &place{line: 1}
	for current := root; parser.NextExpression(); {
		switch node := parser.Expression(); node.Kind {
		case unstable.KeyValue:
			l.value(l.follow(current, node), node.Value())
		case unstable.Table:
			current = l.follow(root, node)
		case unstable.ArrayTable:
			tables := l.follow(root, node)
			current = l.place(node.Child())
			tables.items = append(tables.items, current)
		}
		if l.widest > maxKeys {
			return nil, tooLarge(l.line, fmt.Sprintf("has a table of more than %d keys", maxKeys))
		}
		if l.count > maxItems {
			return nil, tooLarge(l.line, fmt.Sprintf("has more than %d keys and values", maxItems))
		}
	}
	return root, nil
}

// follow returns the place that a node's dotted key leads to, making it if need
// be. On the way, a list of tables stands for its last.
func (l *locator) follow(at *place, node *unstable.Node) *place {
	for parts := node.Key(); parts.Next(); {
		if n := len(at.items); n > 0 {
			at = at.items[n-1]
		}
		if at.keys == nil {
			at.keys = map[string]*place{}
		}
		name := string(parts.Node().Data)
		if at.keys[name] == nil {
			at.keys[name] = l.place(parts.Node())
			l.widest = max(l.widest, len(at.keys))
		}
		at = at.keys[name]
	}
	return at
}

// value records the parts of an inline table or a list.
func (l *locator) value(at *place, node *unstable.Node) {
	for parts := node.Children(); parts.Next(); {
		if part := parts.Node(); node.Kind == unstable.InlineTable {
			l.value(l.follow(at, part), part.Value())
		} else {
			item := l.place(part)
			at.items = append(at.items, item)
			l.value(item, part)
		}
	}
}

func (l *locator) place(node *unstable.Node) *place {
	if node.Raw.Length > 0 { // the parser gives no range for a list
		before, _ := slices.BinarySearch(l.lineEnds, node.Raw.Offset)
		l.line = before + 1
	}
	l.count++
	return &place{line: l.line}
}

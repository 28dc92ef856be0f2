package goal

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"fieldrack/devices"
	"fieldrack/server/internal/rackfile"
)

// forms shows how each function is called. Its commas count the arguments.
var forms = []string{
	"any(LIST, CONDITION)", "all(LIST, CONDITION)", "count(LIST, CONDITION)", "len(LIST)", "has(LIST, ITEM)", "list(…)",
	"abs(NUMBER)", "near(NUMBER, TARGET, TOLERANCE)",
	"start(VALUE)", "before(VALUE)", "ever(CONDITION)", "held(CONDITION)",
	"link(DEVICE)", `label(DEVICE, "LABEL")`, `port(DEVICE, "CONNECTOR")`, `traffic(DEVICE, "CONNECTOR", "WORDS")`,
}

var memoryKinds = map[string]memoryKind{"start": atStart, "before": atStep, "ever": ever, "held": held}

func (c *compiler) call(n *ast.CallExpr) eval {
	names := make([]string, len(forms))
	for i, form := range forms {
		names[i], _, _ = strings.Cut(form, "(")
	}
	function, ok := n.Fun.(*ast.Ident)
	if !ok || n.Ellipsis.IsValid() {
		return c.fail("Write a function's name first, as in len(atr.ready).", "this is not how a function is called")
	}
	name := function.Name
	i := slices.Index(names, name)
	if i < 0 {
		return c.fail(rackfile.Suggest(name, names), "there is no function %.60q", name)
	}
	remedy := "Write " + forms[i] + "."
	if want := 1 + strings.Count(forms[i], ","); name != "list" && len(n.Args) != want {
		return c.fail(remedy, "%s takes %d arguments, not %d", name, want, len(n.Args))
	}
	switch name {
	case "any", "all", "count":
		return c.overList(name, n.Args[0], n.Args[1])
	case "start", "before", "ever", "held":
		return c.remember(memoryKinds[name], func() eval { return c.node(n.Args[0]) })
	case "link", "label", "port", "traffic":
		return c.ofDevice(name, n.Args, remedy)
	default:
		return c.plain(name, n.Args)
	}
}

func (c *compiler) plain(name string, nodes []ast.Expr) eval {
	args := make([]eval, len(nodes))
	for i, node := range nodes {
		args[i] = c.node(node)
	}
	switch name {
	case "len":
		return func(check *Check) any { return float64(len(items(args[0](check)))) }
	case "has":
		return func(check *Check) any { return has(check, args[0](check), args[1](check)) }
	case "abs":
		return apply2(distance, args[0], constant(0.0))
	case "near":
		return apply2(operators[token.LEQ], apply2(distance, args[0], args[1]), args[2])
	default:
		return func(check *Check) any {
			list := make([]any, len(args))
			for i, arg := range args {
				list[i] = arg(check)
			}
			return list
		}
	}
}

func (c *compiler) overList(name string, listNode, conditionNode ast.Expr) eval {
	list, wasInList := c.node(listNode), c.inList
	c.inList = true
	condition := c.node(conditionNode)
	c.inList = wasInList
	return func(check *Check) any {
		all, outer, matches := items(list(check)), check.it, 0
		for _, check.it = range all {
			if !check.spend() {
				break
			}
			if isTrue(condition(check)) {
				matches++
			}
		}
		check.it = outer
		switch name {
		case "any":
			return matches > 0
		case "all":
			return matches == len(all)
		default:
			return float64(matches)
		}
	}
}

// remember gives an operand a memory. It is worked out apart from the rest of
// the expression, so it has no "it".
func (c *compiler) remember(kind memoryKind, compile func() eval) eval {
	wasInList := c.inList
	c.inList = false
	operand := compile()
	c.inList = wasInList
	slot := len(c.expr.memories)
	c.expr.memories = append(c.expr.memories, memory{kind: kind, operand: operand})
	return func(check *Check) any { return check.remembered[slot] }
}

// ofDevice compiles a function of a device and of texts, all known beforehand.
func (c *compiler) ofDevice(name string, args []ast.Expr, remedy string) eval {
	named, ok := args[0].(*ast.Ident)
	if !ok {
		return c.fail(remedy, "%s needs a device first, with no quotes", name)
	}
	device := c.device(named.Name)
	if device == nil {
		return c.fail(rackfile.Suggest(named.Name, c.deviceNames()), "there is no device %.60q", named.Name)
	}
	texts := make([]string, len(args)-1)
	for i, arg := range args[1:] {
		if texts[i], ok = textOf(arg); !ok {
			return c.fail(remedy, "%s needs text in double quotes after the device", name)
		}
	}
	switch name {
	case "link":
		return func(check *Check) any { return check.rack.Link(device.ID) }
	case "label":
		c.note(CheckLabel(device, texts[0]))
		return func(check *Check) any { return check.rack.Label(device.ID, texts[0]) }
	case "port":
		c.note(CheckConnector(device, texts[0]))
		return func(check *Check) any { return check.rack.Port(device.ID, texts[0]) }
	default:
		c.note(CheckConnector(device, texts[0]))
		tap := Tap{Device: device.ID, Connector: texts[0], Words: texts[1]}
		c.expr.Taps = append(c.expr.Taps, tap)
		total := func(check *Check) any { return float64(check.rack.Messages(tap)) }
		return apply2(operators[token.SUB], total, c.remember(atStep, func() eval { return total }))
	}
}

func (c *compiler) note(fault *rackfile.Fault) {
	if c.fault == nil {
		c.fault = fault
	}
}

// CheckConnector returns a fault, with no line, unless a device has a connector.
func CheckConnector(device *rackfile.Device, name string) *rackfile.Fault {
	return CheckPart(device.ID, "connector", name, device.Ports, func(p rackfile.Port) string { return p.Connector })
}

// CheckLabel returns a fault, with no line, unless a device has a label.
func CheckLabel(device *rackfile.Device, name string) *rackfile.Fault {
	return CheckPart(device.ID, "label", name, device.Model.Labels, func(l devices.Label) string { return l.Name })
}

// CheckPart returns a fault, with no line, unless one of a whole's parts has a name.
func CheckPart[T any](whole, kind, name string, parts []T, nameOf func(T) string) *rackfile.Fault {
	known := make([]string, len(parts))
	for i, p := range parts {
		known[i] = nameOf(p)
	}
	if slices.Contains(known, name) {
		return nil
	}
	return &rackfile.Fault{Cause: fmt.Sprintf("%s has no %s %.60q", whole, kind, name), Remedy: rackfile.Suggest(name, known)}
}

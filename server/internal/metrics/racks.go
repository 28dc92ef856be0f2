package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc(prefix+name, help, labels, nil)
}

func describePort(name, help string, labels ...string) *prometheus.Desc {
	return describe(name, help, append([]string{"rack", "device", "connector", "protocol"}, labels...)...)
}

var (
	tickLateness = describe("tick_lateness_seconds", "How long after their due times the field clock's ticks began.")

	fields     = describe("fields_total", "Fields that the rack has run.", "rack")
	lateFields = describe("late_fields_total", "Fields that ran a whole field late or more.", "rack")
	rackDrops  = describe("dropped_messages_total", "Messages dropped inside the rack because devices would not stop.", "rack")

	linkUp  = describe("link_up", "1 while the unit's link is up.", "rack", "device", "model", "mode")
	stopped = describe("device_stopped", "1 while the device has stopped on a fault.", "rack", "device")

	portUp     = describePort("port_up", "1 while the port is open.")
	messages   = describePort("messages_total", "Messages at the port, by what became of them.", "outcome")
	lineErrors = describePort("errors_total", "Messages that were garbled, and requests that got no reply.")
	symbols    = describePort("symbols_total", "Bytes and BREAKs that crossed the port.", "direction")
	portDrops  = describePort("dropped_symbols_total", "Symbols lost because the far end of the line was not reading.")
	silence    = describePort("silence_seconds", "Time since the port last received anything.")
	replies    = describePort("reply_seconds", "Time from a request to the start of its reply, on lines that lead outside.")
)

// rackCollector reads the running racks.
type rackCollector struct {
	engine   *engine.Engine
	private  func(id string) bool
	practice practiceTotals
}

// Describe describes nothing, which makes the collector unchecked: its series come
// and go with the racks.
func (c *rackCollector) Describe(chan<- *prometheus.Desc) {}

func (c *rackCollector) Collect(out chan<- prometheus.Metric) {
	var private []*engine.Rack
	for _, rack := range c.engine.Racks() {
		if c.private(rack.ID()) {
			private = append(private, rack)
		} else {
			sink(out).rack(rack.View())
		}
	}
	c.practice.collect(out, private)

	late := c.engine.Lateness()
	out <- prometheus.MustNewConstSummary(tickLateness, late.Count, late.Sum.Seconds(),
		map[float64]float64{0.5: late.Median.Seconds(), 1: late.Worst.Seconds()})
}

type sink chan<- prometheus.Metric

func (s sink) counter(desc *prometheus.Desc, value uint64, labels ...string) {
	s <- prometheus.MustNewConstMetric(desc, prometheus.CounterValue, float64(value), labels...)
}

func (s sink) gauge(desc *prometheus.Desc, value float64, labels ...string) {
	s <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
}

func (s sink) rack(rack engine.RackView) {
	s.counter(fields, uint64(rack.Field), rack.ID)
	s.counter(lateFields, rack.LateFields, rack.ID)
	s.counter(rackDrops, rack.Dropped, rack.ID)
	for _, device := range rack.Devices {
		s.gauge(linkUp, float64(bit(device.Link == engine.LinkUp)), rack.ID, device.ID, device.Model, string(device.Mode))
		s.gauge(stopped, float64(bit(device.Failure != "")), rack.ID, device.ID)
		for _, port := range connectors(device.Ports) {
			s.port(&port, []string{rack.ID, device.ID, port.Connector, port.Protocol})
		}
	}
}

// connectors makes one port of the two that a tap has on a four-wire line, which
// share their counters.
func connectors(ports []engine.PortView) []engine.PortView {
	var merged []engine.PortView
	for _, port := range ports {
		if last := len(merged) - 1; last >= 0 && merged[last].Connector == port.Connector {
			merged[last].Up = merged[last].Up && port.Up
		} else {
			merged = append(merged, port)
		}
	}
	return merged
}

func (s sink) port(port *engine.PortView, labels []string) {
	c := &port.Counters
	s.gauge(portUp, float64(bit(port.Up)), labels...)
	for outcome, count := range map[devices.Outcome]uint64{
		devices.Answered: c.Answered, devices.Obeyed: c.Obeyed, devices.Refused: c.Refused,
		devices.Ignored: c.Ignored, devices.Garbled: c.Garbled, devices.Unanswered: c.Unanswered,
	} {
		s.counter(messages, count, append(labels, outcome.String())...)
	}
	s.counter(lineErrors, c.Garbled+c.Unanswered, labels...)
	s.counter(symbols, c.Received, append(labels, "received")...)
	s.counter(symbols, c.Sent, append(labels, "sent")...)
	s.counter(portDrops, port.Dropped, labels...)
	if port.Silent != nil {
		s.gauge(silence, float64(*port.Silent)/1000, labels...)
	}

	buckets, within := map[float64]uint64{}, uint64(0)
	for i, bound := range engine.ReplyBounds {
		within += c.Replies.Buckets[i]
		buckets[bound.Seconds()] = within
	}
	s <- prometheus.MustNewConstHistogram(replies, c.Replies.Count, c.Replies.Sum.Seconds(), buckets, labels...)
}

package sites

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"sync"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"fieldrack/devices"
	"fieldrack/server/internal/alarms"
	"fieldrack/server/internal/engine"
)

const (
	// patience is how long the broker may take over anything before it is given up.
	patience = 10 * time.Second
	// keepAlive has the broker send our will within half as long again of our death.
	keepAlive = 10 * time.Second
	// The pause before another try doubles from minRetry to maxRetry.
	minRetry = 250 * time.Millisecond
	maxRetry = 3 * time.Second
	// farewell is how long a server that is stopping waits to say so.
	farewell = time.Second
	// maxPacket bounds memory. A message over maxPayload is only ignored, but one over
	// this ends the connection.
	maxPacket = 16 << 20

	// brokerHold and siteHold ride out a quick restart of either.
	brokerHold = 5 * time.Second
	siteHold   = 3 * time.Second
	// clashMemory is how long another server of our name is taken to be there still.
	clashMemory = 5 * time.Second

	protocol311             = 4
	atMostOnce, atLeastOnce = 0, 1
	subscriptionRefused     = 0x80
)

// Options is what a link works with.
type Options struct {
	URL    string // empty for a server that stands alone
	Site   string // empty for the host's name
	Racks  func() []*engine.Rack
	Alarms func() []alarms.Alarm
	Models []*devices.Model
	Log    *slog.Logger
}

// Link is a server's tie to the broker, and through it to the other sites. All of
// its work is on goroutines of its own, which read racks as a browser's feed does.
type Link struct {
	*Directory

	options  Options
	broker   broker
	instance string

	mu        sync.Mutex
	session   *session // nil unless connected
	failure   error
	clashedAt time.Time
}

// Check returns what NewLink would find wrong with a URL and a site's name, so that
// a server can refuse them before it changes anything.
func Check(brokerURL, site string) error {
	_, err := NewLink(Options{URL: brokerURL, Site: site})
	return err
}

// NewLink checks the options. It connects to nothing until Run is called.
func NewLink(options Options) (link *Link, err error) {
	link = &Link{Directory: newDirectory(options.Models, time.Now), instance: rand.Text()[:12]}
	if options.URL != "" {
		if link.broker, err = parseBroker(options.URL); err != nil {
			return nil, err
		}
	}
	if options.URL != "" || options.Site != "" {
		if options.Site, err = siteName(options.Site); err != nil {
			return nil, err
		}
	}
	link.options = options
	return link, nil
}

// Name returns this site's name. It is empty for a lone server that was given none.
func (l *Link) Name() string { return l.options.Site }

// Connected reports whether the broker is in reach.
func (l *Link) Connected() bool { return l.current() != nil }

func (l *Link) current() *session {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.session
}

// Run keeps the server connected until ctx ends.
func (l *Link) Run(ctx context.Context) {
	for pause := minRetry; l.options.URL != ""; pause = min(2*pause, maxRetry) {
		began := time.Now()
		err := l.connectAndPublish(ctx)
		if ctx.Err() != nil {
			return
		}
		if l.fail(err) {
			l.options.Log.Warn("the MQTT broker is out of reach; trying again", "broker", l.broker.String(), "error", err)
		}
		if time.Since(began) > 2*patience {
			pause = minRetry
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return
		}
	}
}

// fail reports whether the failure is the first since a connection.
func (l *Link) fail(err error) (first bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	first, l.failure = l.failure == nil, err
	return first
}

// Conditions returns what is wrong with the broker and the other sites.
func (l *Link) Conditions() []alarms.Condition {
	found := l.offlineSites()
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.options.URL != "" && l.session == nil {
		detail := l.broker.String()
		if l.failure != nil {
			detail += ": " + l.failure.Error()
		}
		found = append(found, alarms.Condition{
			Key: alarms.Key{Name: "broker"}, Severity: alarms.Critical, Hold: brokerHold, Detail: detail,
			Text: "The MQTT broker is out of reach, so other sites are not heard.",
		})
	}
	if time.Since(l.clashedAt) < clashMemory {
		found = append(found, alarms.Condition{
			Key: alarms.Key{Name: "site-name"}, Severity: alarms.Warning,
			Text: fmt.Sprintf("Another server is also called %s. Give each its own name with --site.", l.Name()),
		})
	}
	return found
}

// session is one connection. The library's own reconnecting is off, since it would
// store what is published meanwhile, and only the newest state is of any use.
type session struct {
	client mqtt.Client
	ended  <-chan struct{}
	cause  func() error
}

func (l *Link) connectAndPublish(ctx context.Context) error {
	// The wire outlives ctx for long enough to say goodbye.
	wire, cut := context.WithCancelCause(context.WithoutCancel(ctx))
	defer context.AfterFunc(ctx, func() { time.AfterFunc(farewell, func() { cut(ctx.Err()) }) })()

	s := &session{ended: wire.Done(), cause: func() error { return context.Cause(wire) }}
	s.client = mqtt.NewClient(l.clientOptions(wire, cut))
	defer s.client.Disconnect(0)
	defer cut(nil) // first, so that after a failure the broker sends the will

	p := newPublisher(l.options, l.instance, s)
	defer p.close()
	if err := s.await(s.client.Connect()); err != nil {
		return err
	}
	if err := s.subscribe(func(_ mqtt.Client, m mqtt.Message) { l.receive(p, m) }); err != nil {
		return err
	}
	l.setSession(s)
	defer l.setSession(nil)
	defer l.brokerLost()
	l.options.Log.Info("connected to the MQTT broker", "broker", l.broker.String(), "site", l.Name())

	if err := p.run(ctx, l.brokerAnswered); err != nil {
		return err
	}
	goodbye, _ := json.Marshal(statusMessage{Reason: stopped})
	if err := s.await(s.publish(topic{subject: siteStatus, site: l.Name()}, goodbye)); err != nil {
		return err
	}
	s.client.Disconnect(uint(farewell.Milliseconds()))
	return nil
}

func (l *Link) clientOptions(wire context.Context, cut context.CancelCauseFunc) *mqtt.ClientOptions {
	will, _ := json.Marshal(statusMessage{Reason: lost})
	return mqtt.NewClientOptions().
		AddBroker(l.broker.String()).SetUsername(l.broker.user).SetPassword(l.broker.password).
		SetClientID("fieldrack"+l.instance).SetProtocolVersion(protocol311).SetAutoReconnect(false).
		SetKeepAlive(keepAlive).SetConnectTimeout(patience).SetWriteTimeout(patience).SetMaxIncomingPacketSize(maxPacket).
		SetBinaryWill(topic{subject: siteStatus, site: l.Name()}.String(), will, atLeastOnce, true).
		SetConnectionLostHandler(func(_ mqtt.Client, err error) { cut(fmt.Errorf("the connection was lost: %w", err)) }).
		SetCustomOpenConnectionFn(func(*url.URL, mqtt.ClientOptions) (net.Conn, error) {
			conn, err := l.broker.dial(wire)
			if err != nil {
				return nil, err
			}
			context.AfterFunc(wire, func() { conn.Close() })
			return cuttable{Conn: conn, wire: wire}, nil
		})
}

// cuttable writes nothing once its wire is cut. Closing comes a moment later, and
// a DISCONNECT that slipped out first would make the broker discard the will.
type cuttable struct {
	net.Conn

	wire context.Context
}

func (c cuttable) Write(data []byte) (int, error) {
	if err := c.wire.Err(); err != nil {
		return 0, err
	}
	return c.Conn.Write(data)
}

func (l *Link) setSession(s *session) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.session, l.failure = s, nil
}

func (l *Link) receive(p *publisher, m mqtt.Message) {
	switch t, ok := parseTopic(m.Topic()); {
	case !ok: // another tool's, or a later version's
	case t.site != l.Name():
		if err := l.take(t, m.Payload(), m.Retained()); err != nil && l.rejected.Add(1) <= maxComplaints {
			l.options.Log.Warn("an MQTT message was ignored", "topic", t.String(), "error", err)
		}
	case p.echo(t, m.Payload(), m.Retained()):
		l.mu.Lock()
		l.clashedAt = time.Now()
		l.mu.Unlock()
	}
}

func (s *session) subscribe(handler mqtt.MessageHandler) error {
	const everything = root + "/#"
	token := s.client.Subscribe(everything, atMostOnce, handler)
	if err := s.await(token); err != nil {
		return err
	}
	if answer, ok := token.(*mqtt.SubscribeToken); ok && answer.Result()[everything] == subscriptionRefused {
		return errors.New("the broker does not let this user read " + everything)
	}
	return nil
}

// publish sends a retained message. An empty one clears the topic.
func (s *session) publish(t topic, payload []byte) mqtt.Token {
	return s.client.Publish(t.String(), atLeastOnce, true, payload)
}

func (s *session) await(token mqtt.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-s.ended:
		return s.cause()
	case <-time.After(patience):
		return fmt.Errorf("no answer came in %v", patience)
	}
}

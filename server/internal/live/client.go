package live

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"

	"golang.org/x/sync/errgroup"
	"golang.org/x/time/rate"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/api"
	"fieldrack/server/internal/socket"
)

const (
	// Commands from one browser are taken this fast at most. The rest wait.
	commandsPerSecond = 500
	commandBurst      = 100
	// maxHeld is the most controls that one browser can hold at once.
	maxHeld = 256
)

// Command is a message from a browser: one action on one control.
type Command struct {
	ID      int64           `json:"id"` // comes back in the Answer
	Device  string          `json:"device"`
	Control string          `json:"control"`
	Action  devices.Action  `json:"action"`
	Value   json.RawMessage `json:"value"`
}

// Answer says that a [Command] has taken effect, or why not.
type Answer struct {
	Type  string `json:"type"` // "answer"
	ID    int64  `json:"id"`
	Error string `json:"error,omitempty"`
}

type heldKey struct{ device, control string }

// client is one browser's socket.
type client struct {
	conn   *socket.Conn
	feed   *feed
	log    *slog.Logger
	person access.Person
	owner  string
	held   map[heldKey]bool
}

func (c *client) run(ctx context.Context) {
	group, groupCtx := errgroup.WithContext(ctx)
	group.Go(func() error { return c.sendUpdates(groupCtx) })
	group.Go(func() error { return c.takeCommands(groupCtx) })
	group.Go(func() error { return c.conn.KeepAlive(groupCtx) })
	_ = group.Wait() // every way for a socket to end is an ordinary one

	for key := range c.held {
		// The device may be gone, and nobody is left to tell.
		_ = c.feed.rack.Control(context.WithoutCancel(ctx), c.person.Name, key.device, key.control, devices.Up, nil)
	}
}

// sendUpdates always sends the newest frame, so a slow browser has no backlog.
func (c *client) sendUpdates(ctx context.Context) error {
	var sent *frame
	for {
		latest := c.feed.latest.Load()
		if latest.devices != nil {
			if err := c.conn.Send(ctx, latest.since(sent)); err != nil {
				return err
			}
			sent = latest
		}
		select {
		case <-latest.next:
		case <-c.feed.rack.Done():
			return errors.New("the rack has stopped")
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (c *client) takeCommands(ctx context.Context) error {
	limiter := rate.NewLimiter(commandsPerSecond, commandBurst)
	for {
		data, err := c.conn.Receive(ctx)
		if err != nil {
			return err
		}
		if err := limiter.Wait(ctx); err != nil {
			return err
		}
		if err := c.conn.Send(ctx, c.answer(ctx, data)); err != nil {
			return err
		}
	}
}

func (c *client) answer(ctx context.Context, data []byte) Answer {
	var command Command
	err := api.DecodeJSON(data, &command)
	if err == nil {
		err = c.do(ctx, &command)
	}
	answer := Answer{Type: "answer", ID: command.ID}
	if err != nil {
		var status int
		if status, answer.Error = api.Explain(err); status == http.StatusInternalServerError && ctx.Err() == nil {
			c.log.Error("a control failed", "device", command.Device, "control", command.Control, "error", err)
		}
	}
	return answer
}

func (c *client) do(ctx context.Context, command *Command) error {
	if err := c.person.May(access.Work, c.owner); err != nil {
		return err
	}
	key, rack := heldKey{command.Device, command.Control}, c.feed.rack
	holds := command.Action != devices.Up && command.Action != devices.Press && rack.Holds(key.device, key.control)
	if holds && !c.held[key] && len(c.held) == maxHeld {
		return devices.BadInput("at most %d controls can be held at once", maxHeld)
	}
	if holds {
		c.held[key] = true
	} else {
		delete(c.held, key)
	}
	return rack.Control(ctx, c.person.Name, command.Device, command.Control, command.Action, command.Value)
}

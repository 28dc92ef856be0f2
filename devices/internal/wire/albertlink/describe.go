package albertlink

import (
	"fmt"
	"strconv"
	"strings"
)

// A description shows no more than this of a payload.
const (
	shownItems      = 12
	shownCharacters = 60
)

// String puts the step into words.
func (s Step) String() string {
	job, host, box := Job(s.Code), HostEvent(s.Code), BoxEvent(s.Code)
	switch s.Kind {
	case JobCall:
		return join("Job "+job.String(), describeJob(job, s.Payload))
	case JobResult:
		return join(job.String()+" is", describeResult(job, s.Payload))
	case ServingEnds:
		return "End MultipleServer"
	case StartCall:
		return "Start AlbertLink"
	case StartGreeting:
		return fmt.Sprintf("Release %d, which knows %v", s.Payload.Byte(0), Flags(s.Payload.Byte(1)))
	case StartTerms:
		if s.Payload.Byte(0) == 0 {
			return "Do not go on: quit AlbertLink"
		}
		return fmt.Sprintf("Go on, with %v", Flags(s.Payload.Byte(1)))
	case Padding:
		return "A spare 00, which is ignored"
	case HostOpens:
		return host.String()
	case BoxAccepts:
		return "Go ahead with " + host.String()
	case HostPayload:
		return Request{host, s.Payload}.String()
	case BoxAnswers:
		return join(host.String()+":", describeAnswer(host, s.Payload))
	case BoxOffers:
		return "Offers " + box.String()
	case BoxOverruled:
		return join("Offers", box.String()) + ", but the host opened an event too, and wins"
	case HostAccepts:
		return "Go ahead with " + box.String()
	case BoxPayload:
		return Notice{box, s.Payload}.String()
	case HostAnswers:
		return join(box.String()+":", s.Payload.String())
	default:
		return fmt.Sprintf("%02X starts no job or event", s.Code)
	}
}

func join(name, detail string) string { return strings.TrimSpace(name + " " + detail) }

// String lists the bytes in decimal, and then the texts.
func (p Payload) String() string {
	var items []string
	for _, b := range p.Data[:min(len(p.Data), shownItems+1)] {
		items = append(items, strconv.Itoa(int(b)))
	}
	for _, t := range p.Texts {
		items = append(items, quote(t))
	}
	if len(items) > shownItems {
		items = append(items[:shownItems], "…")
	}
	return strings.Join(items, ", ")
}

func quote(s string) string {
	runes := []rune(Unmark(s))
	if len(runes) > shownCharacters {
		runes = append(runes[:shownCharacters], '…')
	}
	return strconv.Quote(string(runes))
}

// String names the flags that are set.
func (f Flags) String() string {
	var set []string
	for bit, name := range [...]string{"new trace", "changes", "custom commands", "prompts", "slow host", "line count"} {
		if f&(1<<bit) != 0 {
			set = append(set, name)
		}
	}
	if set == nil {
		return "no flags"
	}
	return strings.Join(set, ", ")
}

// String puts the event into words.
func (r Request) String() string {
	detail := r.Payload.String()
	switch r.Event {
	case HostSetup:
		detail = Flags(r.Byte(0)).String()
	case HostGet, HostSteadyLine:
		detail = quote(r.Text(0))
	case HostPut:
		detail = fmt.Sprintf("%s, %d lines", quote(r.Text(0)), len(Lines(r.Text(1))))
	case HostSetPort:
		detail = fmt.Sprintf("set %08b, keep %08b", r.Byte(0), r.Byte(1))
	case HostWriteLabel:
		detail = fmt.Sprintf("%s = %s, %s", quote(r.Text(0)), quote(r.Text(1)), pick(Flag(r.Byte(0) != 0), "hard", "soft"))
	case HostClock:
		detail = pick(r.Byte(0), "stop", "start", "reset")
	case HostTraceFl:
		detail = pick(Flag(r.Byte(0) != 0), "off", "on")
	case HostFileBack:
		detail = pick(r.Byte(0), "cannot open", "opened")
	}
	return join(r.Event.String(), detail)
}

// String puts the event into words.
func (n Notice) String() string {
	detail := n.Payload.String()
	switch {
	case n.Event == BoxAsk:
		detail = fmt.Sprintf("%s, type %q", quote(n.Text(0)), rune(n.Byte(0)))
	case n.Event == BoxTrace && len(n.Data) > 0:
		detail = fmt.Sprintf("%s line %d", quote(n.Text(0)), n.Word(0))
	case n.Event == BoxAltered:
		detail = pick(n.Byte(0), "nothing", "procedures", "labels", "procedures and labels")
	}
	return join(n.Event.String(), detail)
}

func pick(b byte, words ...string) string {
	if int(b) < len(words) {
		return words[b]
	}
	return strconv.Itoa(int(b))
}

func describeAnswer(event HostEvent, p Payload) string {
	switch event {
	case HostGetPorts, HostGetPS:
		ports, ids := DecodePorts(p.Data)
		t := AppendClock(nil, ports.Clock)
		words := fmt.Sprintf("%s, inputs %08b, outputs %08b, motors %08b, analogue %d, clock %02d:%02d:%02d.%02d",
			pick(Flag(ports.Running), "idle", "running"), ports.Inputs, ports.Outputs, ports.Motors, ports.Analogue,
			t[0], t[1], t[2], t[3])
		if len(ids) > 0 {
			words += fmt.Sprintf(", sensors %d", ids)
		}
		return words
	case HostPut, HostWriteLabel:
		if reason := event.Refusal(p); reason != "" {
			return reason
		}
		return "done"
	case HostFreeMem:
		return fmt.Sprintf("%d bytes", p.Word(0))
	case HostCheckSensors:
		return p.String()
	default:
		if len(p.Texts) == 0 {
			return "none"
		}
		return Texts(p.Texts...).String()
	}
}

func describeJob(job Job, p Payload) string {
	switch job {
	case JobDownloadData, JobUploadData:
		return fmt.Sprintf("%d bytes at %04X", p.Word(2), p.Word(0))
	case JobWriteOutputs, JobWriteMotors:
		return fmt.Sprintf("%08b", p.Byte(0))
	}
	if strings.HasPrefix(string(job.Request()), string(word)) && job >= JobDownloadData {
		return join(fmt.Sprintf("%04X", p.Word(0)), Bytes(p.Data[len(word):]...).String())
	}
	return p.String()
}

func describeResult(job Job, p Payload) string {
	switch {
	case job == JobVersion:
		return fmt.Sprintf("%d.%03d", p.Word(0)/1000, p.Word(0)%1000)
	case job == JobReadInputs || job == JobReadOutputs || job == JobReadMotors:
		return fmt.Sprintf("%08b", p.Byte(0))
	case job.Answer() == word:
		return fmt.Sprintf("%04X", p.Word(0))
	default:
		return p.String()
	}
}

package server

import (
	"context"
	"fmt"
	"io"
	"time"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/pages"
	"fieldrack/server/internal/practice"
	"fieldrack/server/internal/practiceapi"
)

const (
	// sleepAfter is how long a private rack runs on with nobody watching or asking for it.
	sleepAfter = time.Minute
	sleepCheck = 10 * time.Second
)

// addTraining adds practice racks, drills and the instructor's page.
func (s *server) addTraining(ctx context.Context) (err error) {
	school := practiceapi.School{Site: s.site, Store: s.store, Roster: s.roster}
	if school.Racks, err = practice.NewRacks(s.racks); err != nil {
		return err
	}
	if school.Library, err = practice.OpenLibrary(ctx, s.store, s.racks.Models, s.Drills); err != nil {
		return err
	}
	for _, fault := range school.Library.Faults {
		s.Log.Error("a drill is left out", "fault", fault)
	}
	if school.Coach, err = practice.NewCoach(ctx, s.racks, school.Library); err != nil {
		return err
	}
	s.tasks.Go(func() {
		defer school.Coach.Close()
		s.sleepIdleRacks(ctx, school.Coach)
	})
	s.router.Add(school.Routes()...)
	// Practise goes first, since that is where someone with no shared rack is sent.
	s.site.Links = append([]pages.Link{
		{Text: "Practise", Path: "/practise", Need: access.Practise, Prominent: true},
		{Text: "Class", Path: "/class", Need: access.Operate},
	}, s.site.Links...)
	return nil
}

func (s *server) sleepIdleRacks(ctx context.Context, coach *practice.Coach) {
	ticker := time.NewTicker(sleepCheck)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			s.racks.Sleep(sleepAfter, func(rack *engine.Rack) bool { return s.hub.Watchers(rack) > 0 || coach.KeepsAwake(rack) })
		}
	}
}

func (s *server) roster(ctx context.Context) (practice.Roster, error) {
	trainees, err := s.accounts.Trainees(ctx, "")
	roster := make(practice.Roster, len(trainees))
	for _, trainee := range trainees {
		roster[trainee.Name] = trainee.Class
	}
	return roster, err
}

func checkDrill(file string, out io.Writer) error {
	d, err := practice.CheckFile(context.Background(), file, catalog.Models())
	if err != nil {
		return fmt.Errorf("%s, %w", file, err)
	}
	fmt.Fprintf(out, "Drill %s (%s), level %d\n", d.ID, d.Name, d.Level)
	for i, step := range d.Steps {
		fmt.Fprintf(out, "%3d. %s\n", i+1, step.Say)
	}
	_, err = fmt.Fprintln(out, "Its solution passes, and doing nothing does not.")
	return err
}

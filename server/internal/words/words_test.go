package words

import (
	"testing"
	"time"
)

func TestAge(t *testing.T) {
	for age, want := range map[time.Duration]string{
		0: "0 s", 119 * time.Second: "119 s", 2 * time.Minute: "2 min", 47 * time.Hour: "47 h", 50 * time.Hour: "2 days",
	} {
		if got := Age(age); got != want {
			t.Errorf("%v is %q, want %q", age, got, want)
		}
	}
}

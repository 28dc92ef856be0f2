package accounts

import (
	"hash/maphash"
	"sync"
	"time"
)

// maxDebtors is the most names, or addresses, whose failures are remembered.
const maxDebtors = 4096

// limiter allows each name or address a burst of failures, and then one in each
// interval. Every failure is a debt of one interval, which time pays off.
type limiter struct {
	burst    int
	interval time.Duration
	seed     maphash.Seed

	mu     sync.Mutex
	paidAt map[uint64]time.Time // by hash, so that a long name takes no more room
}

func newLimiter(burst int, interval time.Duration) *limiter {
	return &limiter{burst: burst, interval: interval, seed: maphash.MakeSeed(), paidAt: map[uint64]time.Time{}}
}

// wait returns how long it is until who may try, or 0.
func (l *limiter) wait(who string, now time.Time) time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	paidAt, owes := l.paidAt[maphash.String(l.seed, who)]
	if !owes {
		return 0
	}
	return max(0, paidAt.Sub(now)-time.Duration(l.burst-1)*l.interval)
}

func (l *limiter) fail(who string, now time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	debtor := maphash.String(l.seed, who)
	paidAt, owes := l.paidAt[debtor]
	if !owes && len(l.paidAt) == maxDebtors {
		l.forgetLeast()
	}
	if paidAt.Before(now) {
		paidAt = now
	}
	l.paidAt[debtor] = paidAt.Add(l.interval)
}

// forgetLeast drops the smallest debt, so that a flood of new names frees none
// that is being held back.
func (l *limiter) forgetLeast() {
	var least uint64
	var soonest time.Time
	for debtor, paidAt := range l.paidAt {
		if soonest.IsZero() || paidAt.Before(soonest) {
			least, soonest = debtor, paidAt
		}
	}
	delete(l.paidAt, least)
}

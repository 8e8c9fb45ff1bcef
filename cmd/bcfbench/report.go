//go:build unix

package main

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// series is the repeated measurement of one thing.
type series struct {
	name       string
	times, cpu []time.Duration
	peak       int64 // resident bytes
}

func (s *series) add(d time.Duration) { s.times = append(s.times, d) }

// time adds how long work takes.
func (s *series) time(work func()) {
	start := time.Now()
	work()
	s.add(time.Since(start))
}

func (s *series) addProcess(u cost) {
	s.times, s.cpu, s.peak = append(s.times, u.Wall), append(s.cpu, u.CPU), max(s.peak, u.Peak)
}

func (s *series) median() time.Duration { return quantile(s.times, 0.5) }
func (s *series) p99() time.Duration    { return quantile(s.times, 0.99) }

// quantile is by nearest rank, so it is always a time that was measured.
func quantile(times []time.Duration, q float64) time.Duration {
	return slices.Sorted(slices.Values(times))[int(math.Ceil(q*float64(len(times))))-1]
}

func show(all ...*series) {
	for _, s := range all {
		line := fmt.Sprintf("  %-52s %9s  (%s to %s, n=%d)", s.name, brief(s.median()), brief(slices.Min(s.times)), brief(slices.Max(s.times)), len(s.times))
		if len(s.times) >= 1000 {
			line += "  p99 " + brief(s.p99())
		}
		if len(s.cpu) > 0 {
			line += "  CPU " + brief(quantile(s.cpu, 0.5))
		}
		if s.peak > 0 {
			line += fmt.Sprintf("  peak %.0f MB", megabytes(s.peak))
		}
		fmt.Println(line)
	}
}

func brief(d time.Duration) string {
	switch ms := milliseconds(d); {
	case ms >= 1000:
		return fmt.Sprintf("%.2f s", ms/1000)
	case ms >= 100:
		return fmt.Sprintf("%.0f ms", ms)
	case ms >= 10:
		return fmt.Sprintf("%.1f ms", ms)
	default:
		return fmt.Sprintf("%.2f ms", ms)
	}
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }
func megabytes(bytes int64) float64        { return float64(bytes) / 1e6 }
func ratio(a, b *series) float64           { return a.median().Seconds() / b.median().Seconds() }

func (b *bench) atLeast(what string, got, target float64) {
	verdict(what, got, "target: at least", target, got >= target, &b.missed)
}

func (b *bench) atMost(what string, got, target float64) {
	verdict(what, got, "target: at most", target, got <= target, &b.missed)
}

func (b *bench) floor(what string, got, limit float64) {
	verdict(what, got, "floor: under", limit, got < limit, &b.broken)
}

func verdict(what string, got float64, kind string, bound float64, held bool, failures *int) {
	word := "met"
	if !held {
		word = "MISSED"
		*failures++
	}
	fmt.Printf("  => %s: %.2f (%s %.4g) %s\n", what, got, kind, bound, word)
}

// note prints a figure that has no target.
func note(what string, got float64) { fmt.Printf("  => %s: %.2f\n", what, got) }

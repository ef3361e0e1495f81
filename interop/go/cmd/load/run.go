package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// replyTimeout bounds the wait past the end of a run. Rekor at its defaults answers within about 11 s.
const replyTimeout = 30 * time.Second

type plan struct {
	port, connections int
	warmUp, duration  time.Duration
	next              source
	status            int
	expect            string
	repeats           bool
}

type result struct {
	PerSecond int     `json:"per_second"`
	P50       float64 `json:"p50_ms"`
	P99       float64 `json:"p99_ms"`
	Counted   int     `json:"counted"`
	// Accepted includes the warm-up, so a log must have grown by exactly this.
	Accepted int `json:"accepted"`
	// Shed counts 429 and 503. Any other unexpected reply fails the run.
	Shed int `json:"shed"`
	// LongestGap is the longest time that a connection went between two accepted requests.
	LongestGap int64 `json:"longest_gap_ms"`
	// RanOut says that the bodies ended before the time did.
	RanOut bool `json:"ran_out"`
	// OwnMicros is this generator's CPU time for each request.
	OwnMicros int `json:"generator_us"`
}

// A tally is one connection's share of the result.
type tally struct {
	latencies      []time.Duration
	first, last    time.Time
	longestGap     time.Duration
	accepted, shed int
	ranOut         bool
	err            error
}

// run counts the requests sent after the warm-up. Each connection is timed from its first such request to its last
// reply, and their rates are added, which is fair to a server that answers in bursts.
func (p *plan) run() (result, error) {
	conns := make([]net.Conn, p.connections)
	for i := range conns {
		conn, err := net.Dial("tcp", "127.0.0.1:"+strconv.Itoa(p.port))
		if err != nil {
			return result{}, err
		}
		defer conn.Close()
		conns[i] = conn
	}
	tallies := make([]tally, len(conns))
	cpu, from := cpuTime(), time.Now().Add(p.warmUp)
	var failed atomic.Bool
	var workers sync.WaitGroup
	for i, conn := range conns {
		workers.Go(func() {
			if tallies[i].err = p.drive(conn, from, &failed, &tallies[i]); tallies[i].err != nil {
				failed.Store(true)
			}
		})
	}
	workers.Wait()
	return summarize(tallies, cpuTime()-cpu)
}

func (p *plan) drive(conn net.Conn, from time.Time, failed *atomic.Bool, t *tally) error {
	until := from.Add(p.duration)
	if err := conn.SetDeadline(until.Add(replyTimeout)); err != nil {
		return err
	}
	in, expect := bufio.NewReader(conn), []byte(p.expect)
	var request, body []byte
	for sent := time.Now(); sent.Before(until) && !failed.Load(); sent = time.Now() {
		if request = p.next(request[:0]); request == nil {
			t.ranOut = true
			return nil
		}
		if _, err := conn.Write(request); err != nil {
			return err
		}
		status, err := readReply(in, &body)
		switch {
		case err != nil:
			return err
		case status == 429 || status == 503:
			t.shed++
			continue
		case status != p.status && !(p.repeats && status == 200) || !bytes.Contains(body, expect):
			return fmt.Errorf("expected HTTP %d with %q, got %d: %.300q", p.status, expect, status, body)
		}
		t.accepted++
		if sent.After(from) {
			if t.first.IsZero() {
				t.first, t.last = sent, sent
			}
			t.longestGap = max(t.longestGap, time.Since(t.last))
			t.last = time.Now()
			t.latencies = append(t.latencies, t.last.Sub(sent))
		}
	}
	return nil
}

func summarize(tallies []tally, cpu time.Duration) (result, error) {
	var r result
	var latencies []time.Duration
	var rate float64
	for _, t := range tallies {
		if t.err != nil {
			return r, t.err
		}
		r.Accepted, r.Shed, r.RanOut = r.Accepted+t.accepted, r.Shed+t.shed, r.RanOut || t.ranOut
		if len(t.latencies) > 0 {
			rate += float64(len(t.latencies)) / t.last.Sub(t.first).Seconds()
		}
		r.LongestGap = max(r.LongestGap, t.longestGap.Milliseconds())
		latencies = append(latencies, t.latencies...)
	}
	if len(latencies) == 0 {
		return r, errors.New("no request was counted: give more bodies, or a longer duration")
	}
	r.Counted, r.PerSecond = len(latencies), int(math.Round(rate))
	r.P50, r.P99 = percentile(latencies, 50), percentile(latencies, 99)
	r.OwnMicros = int(cpu.Microseconds()) / (r.Accepted + r.Shed)
	return r, nil
}

// percentile is by nearest rank, in milliseconds.
func percentile(times []time.Duration, percent int) float64 {
	slices.Sort(times)
	return float64(times[(len(times)*percent+99)/100-1].Microseconds()) / 1000
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only for bad arguments.
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// readReply reads one HTTP/1.1 reply, sized or chunked, into a buffer that it reuses.
func readReply(in *bufio.Reader, body *[]byte) (status int, err error) {
	line, err := in.ReadSlice('\n')
	if err != nil {
		return 0, err
	}
	_, code, _ := bytes.Cut(line, []byte(" "))
	if status, err = strconv.Atoi(string(code[:min(3, len(code))])); err != nil {
		return 0, err
	}
	length := -1
	for len(line) > 2 {
		if line, err = in.ReadSlice('\n'); err != nil {
			return 0, err
		}
		if name, value, _ := bytes.Cut(line, []byte(":")); bytes.EqualFold(name, []byte("content-length")) {
			if length, err = strconv.Atoi(string(bytes.TrimSpace(value))); err != nil {
				return 0, err
			}
		}
	}
	if *body = (*body)[:0]; length >= 0 {
		return status, readMore(in, body, length)
	}
	for {
		if line, err = in.ReadSlice('\n'); err != nil {
			return 0, err
		}
		size, err := strconv.ParseUint(string(bytes.TrimSpace(line)), 16, 24)
		if err != nil {
			return 0, err
		}
		if err := readMore(in, body, int(size)); err != nil {
			return 0, err
		}
		if _, err := in.Discard(len("\r\n")); err != nil || size == 0 {
			return status, err
		}
	}
}

func readMore(in io.Reader, body *[]byte, count int) error {
	end := len(*body)
	*body = slices.Grow(*body, count)[:end+count]
	_, err := io.ReadFull(in, (*body)[end:])
	return err
}

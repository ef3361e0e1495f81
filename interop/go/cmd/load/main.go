// Command load is the one load generator for every server that is measured. It shares the cores with the server,
// so it does almost nothing: one write and one read a request, on raw keep-alive connections to loopback.
//
//	load -port N -post PATH -bodies FILE    sends each body once
//	load -port N -get PATH [-below N]       repeats a GET, with {} in PATH as a random index
//	load -port N count-bytes COMMAND...     runs a client against {}, a relay to the server
//	load -port N delay TIME PORT            relays PORT to the server, and adds TIME to each request
//	load rekor-bodies COUNT KEYS            writes signed Rekor v2 requests to standard output
//	load sync-cost DIR                      times a small synced append
//	load free-port                          asks the system for a port
//
// A file of bodies holds each one after its length, as four big-endian bytes. Results are one JSON object.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"net"
	"os"
	"strconv"
	"syscall"
	"time"
)

func main() {
	var p plan
	flag.IntVar(&p.port, "port", 0, "the server's port on 127.0.0.1")
	flag.IntVar(&p.connections, "connections", 256, "requests in flight")
	flag.DurationVar(&p.warmUp, "warm-up", 0, "time before replies count")
	flag.DurationVar(&p.duration, "duration", 5*time.Second, "time for which replies count")
	flag.StringVar(&p.expect, "expect", "", "text that every reply must hold")
	flag.BoolVar(&p.repeats, "repeats", false, "also accept 200, which a write gets if a cluster had to send it twice")
	post := flag.String("post", "", "the path to send the bodies to")
	bodies := flag.String("bodies", "", "the file of bodies")
	token := flag.String("token-file", "", "a bearer token")
	get := flag.String("get", "", "the path to read")
	below := flag.Int64("below", 1, "the bound of the random index")
	flag.Parse()

	var result any
	var err error
	switch {
	case flag.Arg(0) == "rekor-bodies":
		count, countErr := strconv.Atoi(flag.Arg(1))
		keys, keysErr := strconv.Atoi(flag.Arg(2))
		if err = errors.Join(countErr, keysErr); err == nil {
			err = writeRekorBodies(os.Stdout, count, keys)
		}
	case flag.Arg(0) == "sync-cost":
		result, err = syncCost(flag.Arg(1))
	case flag.Arg(0) == "free-port":
		result, err = freePort()
	case flag.Arg(0) == "count-bytes" && flag.NArg() > 1:
		result, err = countBytes(p.port, flag.Args()[1:])
	case flag.Arg(0) == "delay":
		err = delay(p.port, flag.Arg(1), flag.Arg(2))
	case *get != "":
		p.status, p.next = 200, gets(*get, *below)
		result, err = p.run()
	case *post != "":
		p.status = 201 // A repeat would get 200, and cost less.
		if p.next, err = posts(*post, *bodies, *token); err == nil {
			result, err = p.run()
		}
	default:
		err = errors.New("give -post, -get, count-bytes, delay, rekor-bodies, sync-cost or free-port")
	}
	if err == nil && result != nil {
		err = json.NewEncoder(os.Stdout).Encode(result)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "load:", err)
		os.Exit(1)
	}
}

func freePort() (int, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}

// syncCost gives the median time to append a kilobyte and sync it, and to overwrite one and sync it.
func syncCost(dir string) (any, error) {
	file, err := os.CreateTemp(dir, "sync")
	if err != nil {
		return nil, err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	block := make([]byte, 1024)
	medians := map[string]float64{}
	for _, name := range []string{"append_ms", "overwrite_ms"} {
		var times []time.Duration
		for i := range int64(300) {
			start := time.Now()
			_, err := file.WriteAt(block, i*int64(len(block)))
			if err = errors.Join(err, syscall.Fdatasync(int(file.Fd()))); err != nil {
				return nil, err
			}
			times = append(times, time.Since(start))
		}
		medians[name] = percentile(times, 50)
	}
	return medians, nil
}

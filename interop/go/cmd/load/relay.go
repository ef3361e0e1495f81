package main

import (
	"io"
	"net"
	"net/http"
	"net/http/httputil"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

// countBytes runs a command with {} as the URL of a relay to the server, and gives the bytes that crossed it.
func countBytes(port int, command []string) (any, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	defer listener.Close()
	var sent, received counter
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			server, err := net.Dial("tcp", "127.0.0.1:"+strconv.Itoa(port))
			if err != nil {
				client.Close()
				continue
			}
			go relay(server, client, &sent)
			go relay(client, server, &received)
		}
	}()
	for i := range command {
		command[i] = strings.ReplaceAll(command[i], "{}", "http://"+listener.Addr().String())
	}
	child := exec.Command(command[0], command[1:]...)
	child.Stdout, child.Stderr = os.Stderr, os.Stderr
	err = child.Run()
	return map[string]int64{"sent": sent.Load(), "received": received.Load()}, err
}

// relay counts bytes before it passes them on, so the count is whole by the time the command ends.
func relay(to, from net.Conn, count *counter) {
	defer to.Close()
	_, _ = io.Copy(to, io.TeeReader(from, count)) // The command reports a broken connection.
}

type counter struct{ atomic.Int64 }

func (c *counter) Write(bytes []byte) (int, error) {
	c.Add(int64(len(bytes)))
	return len(bytes), nil
}

// delay stands in for a distant store until it is stopped. The Host header stays, since the request's signature covers it.
func delay(port int, added, listenPort string) error {
	wait, err := time.ParseDuration(added)
	if err != nil {
		return err
	}
	return http.ListenAndServe("127.0.0.1:"+listenPort, &httputil.ReverseProxy{
		Rewrite: func(request *httputil.ProxyRequest) {
			time.Sleep(wait)
			request.Out.URL.Scheme, request.Out.URL.Host = "http", "127.0.0.1:"+strconv.Itoa(port)
		},
		Transport: &http.Transport{MaxIdleConnsPerHost: 64, DisableCompression: true},
	})
}

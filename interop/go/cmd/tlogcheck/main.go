// Command tlogcheck audits a log with Go's sumdb packages and Tessera's client.
// Every signature, hash and proof is judged by those libraries.
//
//	tlogcheck -log URL -policy FILE [-flip REGEXP] checkpoint
//	tlogcheck ... sumdb | fsck | tessera OLD_CHECKPOINT | receipt FILE
//	tlogcheck keygen NAME
package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"time"

	"golang.org/x/mod/sumdb/note"
)

func main() {
	url := flag.String("log", "", "the log's URL")
	policy := flag.String("policy", "", "a tlog-policy file with the log's key and every witness that must cosign")
	flip := flag.String("flip", "", "a negative control: damage each reply whose path matches")
	flag.Parse()
	if err := run(*url, *policy, *flip, flag.Arg(0), flag.Arg(1)); err != nil {
		fmt.Fprintln(os.Stderr, "tlogcheck:", err)
		os.Exit(1)
	}
}

func run(url, policy, flip, command, argument string) error {
	if command == "keygen" {
		private, public, err := note.GenerateKey(rand.Reader, argument)
		fmt.Printf("%s\n%s\n", private, public)
		return err
	}
	l := &remoteLog{url: url, http: &http.Client{Timeout: time.Minute}}
	if flip != "" {
		paths, err := regexp.Compile(flip)
		if err != nil {
			return err
		}
		l.http.Transport = damage{paths}
	}
	if err := l.trust(policy); err != nil {
		return err
	}
	switch command {
	case "checkpoint":
		head, err := l.head()
		if err == nil {
			fmt.Printf("size %d, %d cosignatures\n", head.Size, len(l.witnesses))
		}
		return err
	case "receipt":
		return l.checkReceipt(argument)
	case "sumdb":
		return l.checkWithSumdb()
	case "tessera":
		return l.checkWithTessera(context.Background(), argument)
	case "fsck":
		return l.fsck(context.Background())
	}
	return errors.New("expected checkpoint, receipt, sumdb, tessera, fsck or keygen")
}

// damage changes one byte of a reply and keeps it well formed, so that only cryptography can notice.
type damage struct{ paths *regexp.Regexp }

func (d damage) RoundTrip(request *http.Request) (*http.Response, error) {
	reply, err := http.DefaultTransport.RoundTrip(request)
	if err != nil || !d.paths.MatchString(request.URL.Path) {
		return reply, err
	}
	body, err := io.ReadAll(reply.Body)
	if err = errors.Join(err, reply.Body.Close()); err != nil {
		return nil, err
	}
	// Byte 16 lies in a tile's first hash, a bundle's first leaf, or the base64 of a proof's first hash.
	const at = 16
	if len(body) > at {
		if body[at] == 'A' {
			body[at] = 'B'
		} else {
			body[at] = 'A'
		}
	}
	reply.Body = io.NopCloser(bytes.NewReader(body))
	return reply, nil
}

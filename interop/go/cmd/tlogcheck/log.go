package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/transparency-dev/formats/log"
	cosignature "github.com/transparency-dev/formats/note"
	"golang.org/x/mod/sumdb/note"
)

type remoteLog struct {
	url       string
	http      *http.Client
	key       note.Verifier
	witnesses []note.Verifier
}

func (l *remoteLog) trust(policyFile string) error {
	policy, err := os.ReadFile(policyFile)
	if err != nil {
		return err
	}
	for line := range strings.Lines(string(policy)) {
		switch fields := strings.Fields(line); {
		case len(fields) > 1 && fields[0] == "log":
			l.key, err = note.NewVerifier(fields[1])
		case len(fields) > 2 && fields[0] == "witness":
			var witness note.Verifier
			witness, err = cosignature.NewVerifierForCosignatureV1(fields[2])
			l.witnesses = append(l.witnesses, witness)
		}
		if err != nil {
			return fmt.Errorf("%s: %q: %w", policyFile, line, err)
		}
	}
	if l.key == nil {
		return fmt.Errorf("%s names no log", policyFile)
	}
	return nil
}

// open accepts a checkpoint that the log signed, and that every witness cosigned within the hour.
func (l *remoteLog) open(signed []byte) (*log.Checkpoint, error) {
	head, _, opened, err := log.ParseCheckpoint(signed, l.key.Name(), l.key, l.witnesses...)
	if err != nil {
		return nil, err
	}
	for _, witness := range l.witnesses {
		i := slices.IndexFunc(opened.Sigs, func(s note.Signature) bool {
			return s.Name == witness.Name() && s.Hash == witness.KeyHash()
		})
		if i < 0 {
			return nil, fmt.Errorf("no cosignature from %s", witness.Name())
		}
		at, err := cosignature.CoSigV1Timestamp(opened.Sigs[i])
		if err != nil {
			return nil, err
		}
		if time.Since(at).Abs() > time.Hour {
			return nil, fmt.Errorf("the cosignature from %s is dated %s", witness.Name(), at)
		}
	}
	return head, nil
}

func (l *remoteLog) head() (*log.Checkpoint, error) {
	signed, err := l.get("checkpoint")
	if err != nil {
		return nil, err
	}
	return l.open(signed)
}

func (l *remoteLog) get(path string) ([]byte, error) {
	reply, err := l.http.Get(l.url + "/" + path)
	if err != nil {
		return nil, err
	}
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s: %s", path, reply.Status)
	}
	return io.ReadAll(reply.Body)
}

// answer holds the members that the checks read from the log's JSON routes.
type answer struct {
	Hashes [][]byte
	Leaf   []byte
}

func (l *remoteLog) ask(format string, args ...any) (answer, error) {
	var a answer
	body, err := l.get("v1/" + fmt.Sprintf(format, args...))
	if err == nil {
		err = json.Unmarshal(body, &a)
	}
	return a, err
}

// samples gives indexes at each edge of a tile and of the tree, and a spread between them.
func samples(size uint64) []uint64 {
	indexes := []uint64{0, 1, 254, 255, 256, 65534, 65535, 65536, size - 1}
	for i := range uint64(100) {
		indexes = append(indexes, size*i/100)
	}
	return slices.DeleteFunc(indexes, func(index uint64) bool { return index >= size })
}

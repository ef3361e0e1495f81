package main

import (
	"bufio"
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	cryptorand "crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
)

// A source appends the next whole HTTP request to buffer, or gives nil when it has no more. It is safe to share.
type source func(buffer []byte) []byte

func gets(path string, below int64) source {
	before, after, random := strings.Cut("GET "+path+" HTTP/1.1\r\nHost: localhost\r\n\r\n", "{}")
	return func(buffer []byte) []byte {
		buffer = append(buffer, before...)
		if random {
			buffer = strconv.AppendInt(buffer, rand.Int64N(below), 10)
		}
		return append(buffer, after...)
	}
}

func posts(path, file, tokenFile string) (source, error) {
	head := "POST " + path + " HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
	if tokenFile != "" {
		token, err := os.ReadFile(tokenFile)
		if err != nil {
			return nil, err
		}
		head += "Authorization: Bearer " + string(bytes.TrimSpace(token)) + "\r\n"
	}
	head += "Content-Length: "
	data, err := mapFile(file)
	if err != nil {
		return nil, err
	}
	var bodies [][]byte
	for len(data) > 0 {
		if len(data) < 4 || int(binary.BigEndian.Uint32(data)) > len(data)-4 {
			return nil, fmt.Errorf("%s is cut short", file)
		}
		end := 4 + binary.BigEndian.Uint32(data)
		bodies, data = append(bodies, data[4:end]), data[end:]
	}
	var taken atomic.Int64
	return func(buffer []byte) []byte {
		i := taken.Add(1) - 1
		if i >= int64(len(bodies)) {
			return nil
		}
		buffer = strconv.AppendInt(append(buffer, head...), int64(len(bodies[i])), 10)
		return append(append(buffer, "\r\n\r\n"...), bodies[i]...)
	}, nil
}

// writeRekorBodies signs distinct digests with ECDSA P-256, the usual key of Sigstore's clients.
func writeRekorBodies(to io.Writer, count, keyCount int) error {
	type object = map[string]any
	keys := make([]*ecdsa.PrivateKey, keyCount)
	for i := range keys {
		var err error
		if keys[i], err = ecdsa.GenerateKey(elliptic.P256(), cryptorand.Reader); err != nil {
			return err
		}
	}
	out := bufio.NewWriter(to)
	for i := range count {
		key, digest := keys[i%keyCount], sha256.Sum256([]byte(strconv.Itoa(i)))
		signature, signErr := key.Sign(cryptorand.Reader, digest[:], crypto.SHA256)
		public, keyErr := x509.MarshalPKIXPublicKey(key.Public())
		body, err := json.Marshal(object{"hashedRekordRequestV002": object{
			"digest": digest[:],
			"signature": object{
				"content":  signature,
				"verifier": object{"publicKey": object{"rawBytes": public}, "keyDetails": "PKIX_ECDSA_P256_SHA_256"},
			},
		}})
		if err = errors.Join(signErr, keyErr, err); err != nil {
			return err
		}
		if _, err := out.Write(append(binary.BigEndian.AppendUint32(nil, uint32(len(body))), body...)); err != nil {
			return err
		}
	}
	return out.Flush()
}

// mapFile maps a file for the life of the process. Reading gigabytes of bodies would hold up the load for seconds.
func mapFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return syscall.Mmap(int(file.Fd()), 0, int(info.Size()), syscall.PROT_READ, syscall.MAP_SHARED)
}

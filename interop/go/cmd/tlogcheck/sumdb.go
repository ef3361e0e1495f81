package main

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"golang.org/x/mod/sumdb/tlog"
)

// checkWithSumdb checks the proofs that the log serves against roots that sumdb derives from its tiles.
func (l *remoteLog) checkWithSumdb() error {
	head, err := l.head()
	if err != nil {
		return err
	}
	tree := tlog.Tree{N: int64(head.Size), Hash: tlog.Hash(head.Hash)}
	tiles := tlog.TileHashReader(tree, sumdbTiles{l})
	for _, sample := range samples(head.Size) {
		index := int64(sample)
		entry, entryErr := l.ask("entries/%d", index)
		inclusion, inclusionErr := l.ask("proofs/inclusion?index=%d&size=%d", index, tree.N)
		consistency, consistencyErr := l.ask("proofs/consistency?from=%d&to=%d", index+1, tree.N)
		oldRoot, tileErr := tlog.TreeHash(index+1, tiles)
		if err := errors.Join(entryErr, inclusionErr, consistencyErr, tileErr); err != nil {
			return err
		}
		if err := tlog.CheckRecord(hashes(inclusion.Hashes), tree.N, tree.Hash, index, tlog.RecordHash(entry.Leaf)); err != nil {
			return fmt.Errorf("inclusion of %d: %w", index, err)
		}
		if err := tlog.CheckTree(hashes(consistency.Hashes), tree.N, tree.Hash, index+1, oldRoot); err != nil {
			return fmt.Errorf("consistency from %d: %w", index+1, err)
		}
	}
	return nil
}

// checkReceipt checks a tlog-proof file whose extra line is the leaf.
func (l *remoteLog) checkReceipt(file string) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	proof, signed, _ := bytes.Cut(text, []byte("\n\n"))
	lines := strings.Split(string(proof), "\n")
	if len(lines) < 3 || lines[0] != "c2sp.org/tlog-proof@v1" {
		return errors.New("not a tlog-proof file")
	}
	head, headErr := l.open(signed)
	leaf, leafErr := base64.StdEncoding.DecodeString(strings.TrimPrefix(lines[1], "extra "))
	index, indexErr := strconv.ParseInt(strings.TrimPrefix(lines[2], "index "), 10, 64)
	if err := errors.Join(headErr, leafErr, indexErr); err != nil {
		return err
	}
	path := make(tlog.RecordProof, len(lines[3:]))
	for i, line := range lines[3:] {
		if path[i], err = tlog.ParseHash(line); err != nil {
			return err
		}
	}
	return tlog.CheckRecord(path, int64(head.Size), tlog.Hash(head.Hash), index, tlog.RecordHash(leaf))
}

func hashes(raw [][]byte) []tlog.Hash {
	typed := make([]tlog.Hash, len(raw))
	for i, hash := range raw {
		typed[i] = tlog.Hash(hash)
	}
	return typed
}

// sumdbTiles reads tlog-tiles, whose paths are sumdb's without the height.
type sumdbTiles struct{ log *remoteLog }

func (sumdbTiles) Height() int                     { return 8 }
func (sumdbTiles) SaveTiles([]tlog.Tile, [][]byte) {}

func (t sumdbTiles) ReadTiles(tiles []tlog.Tile) ([][]byte, error) {
	data := make([][]byte, len(tiles))
	for i, tile := range tiles {
		var err error
		if data[i], err = t.log.get(strings.Replace(tile.Path(), "tile/8/", "tile/", 1)); err != nil {
			return nil, err
		}
	}
	return data, nil
}

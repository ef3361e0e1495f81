package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"

	"github.com/transparency-dev/merkle/proof"
	"github.com/transparency-dev/merkle/rfc6962"
	"github.com/transparency-dev/tessera/api"
	"github.com/transparency-dev/tessera/api/layout"
	"github.com/transparency-dev/tessera/client"
	"github.com/transparency-dev/tessera/fsck"
)

func (l *remoteLog) fetcher() (*client.HTTPFetcher, error) {
	root, err := url.Parse(l.url)
	if err != nil {
		return nil, err
	}
	return client.NewHTTPFetcher(root, l.http)
}

// checkWithTessera follows the log from an older checkpoint, then builds proofs from its tiles.
// They must verify, and be the very ones that the log serves.
func (l *remoteLog) checkWithTessera(ctx context.Context, oldCheckpoint string) error {
	old, oldErr := os.ReadFile(oldCheckpoint)
	f, err := l.fetcher()
	if err = errors.Join(oldErr, err); err != nil {
		return err
	}
	tracker, err := client.NewLogStateTracker(ctx, f.ReadTile, old, l.key, l.key.Name(), client.UnilateralConsensus(f.ReadCheckpoint))
	if err != nil {
		return err
	}
	before := tracker.Latest()
	if _, _, _, err := tracker.Update(ctx); err != nil {
		return err
	}
	head := tracker.Latest()
	if before.Size == 0 || head.Size <= before.Size {
		return fmt.Errorf("going from size %d to %d needs no proof", before.Size, head.Size)
	}
	builder, err := client.NewProofBuilder(ctx, head.Size, f.ReadTile)
	if err != nil {
		return err
	}
	for _, index := range samples(head.Size) {
		bundle, bundleErr := client.GetEntryBundle(ctx, f.ReadEntryBundle, index/layout.EntryBundleWidth, head.Size)
		built, builtErr := builder.InclusionProof(ctx, index)
		served, servedErr := l.ask("proofs/inclusion?index=%d&size=%d", index, head.Size)
		if err := errors.Join(bundleErr, builtErr, servedErr); err != nil {
			return err
		}
		leaf := rfc6962.DefaultHasher.HashLeaf(bundle.Entries[index%layout.EntryBundleWidth])
		if err := proof.VerifyInclusion(rfc6962.DefaultHasher, index, head.Size, leaf, built, head.Hash); err != nil {
			return fmt.Errorf("inclusion of %d: %w", index, err)
		}
		if !slices.EqualFunc(built, served.Hashes, bytes.Equal) {
			return fmt.Errorf("the log serves another proof of %d than its tiles give", index)
		}
	}
	return nil
}

// fsck has Tessera derive every tile and the root from the entry bundles.
func (l *remoteLog) fsck(ctx context.Context) error {
	f, err := l.fetcher()
	if err != nil {
		return err
	}
	return fsck.New(l.key.Name(), l.key, f, leafHashes, fsck.Opts{N: 2}).Check(ctx)
}

func leafHashes(raw []byte) ([][]byte, error) {
	var bundle api.EntryBundle
	if err := bundle.UnmarshalText(raw); err != nil {
		return nil, err
	}
	hashes := make([][]byte, len(bundle.Entries))
	for i, entry := range bundle.Entries {
		hashes[i] = rfc6962.DefaultHasher.HashLeaf(entry)
	}
	return hashes, nil
}

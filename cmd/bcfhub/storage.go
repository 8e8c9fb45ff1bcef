package main

import (
	"context"
	"errors"
	"path/filepath"

	"bcfhub/db/blob"
)

// s3Flags put the hub's files into a bucket.
type s3Flags struct {
	URL       string `env:"BCFHUB_S3_URL" placeholder:"URL" help:"Service and bucket, such as https://s3.example.org/bucket. Without it, files stay in the data folder."`
	Region    string `env:"BCFHUB_S3_REGION" placeholder:"NAME" help:"The bucket's region, if the service does not tell it."`
	AccessKey string `env:"BCFHUB_S3_ACCESS_KEY" placeholder:"KEY" help:"Access key."`
	SecretKey string `env:"BCFHUB_S3_SECRET_KEY" placeholder:"KEY" help:"Secret key. Other accounts can read a flag, so use the variable."`
}

// openBlobs returns a *blob.Disk or, with S3, a blob.Moving.
func (s *settings) openBlobs(ctx context.Context) (blob.Store, error) {
	dir, err := s.dataDir()
	if err != nil {
		return nil, err
	}
	blobDir := filepath.Join(dir, "blobs")
	if err := checkOwner(blobDir); err != nil {
		return nil, err
	}
	disk, err := blob.NewDisk(blobDir)
	switch {
	case err != nil:
		return nil, explainData(err, dir)
	case s.S3 == s3Flags{}:
		return disk, nil
	case s.S3.URL == "":
		return nil, errors.New("some S3 settings are given, but no bucket; set BCFHUB_S3_URL, or unset the others")
	}
	bucket, err := blob.NewS3(blob.S3Config{
		URL: s.S3.URL, Region: s.S3.Region, AccessKey: s.S3.AccessKey, SecretKey: s.S3.SecretKey, TempDir: filepath.Join(blobDir, "incoming"),
	})
	if err != nil {
		return nil, err
	}
	return blob.Moving{Store: bucket, From: disk}, bucket.Check(ctx)
}

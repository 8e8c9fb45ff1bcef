package db

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"runtime"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"bcfhub/domain"
)

// The cost of argon2id: 19 MiB and two passes. Each hash records its own, so this can be raised.
const (
	argonMemory = 19 << 10
	argonPasses = 2
	argonPrefix = "$argon2id$v=19$m=%d,t=%d,p=1$%s"
)

// hashSlots bounds the memory and the cores that a flood of sign-ins can take.
var hashSlots = make(chan struct{}, min(4, max(1, runtime.GOMAXPROCS(0)/2)))

func inHashSlot(ctx context.Context, work func() error) error {
	select {
	case hashSlots <- struct{}{}:
		defer func() { <-hashSlots }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// hashPassword checks a new password and returns its hash as a PHC string.
func hashPassword(ctx context.Context, password string) (hash string, err error) {
	if err := domain.CheckPassword(password); err != nil {
		return "", err
	}
	salt := make([]byte, 16)
	_, _ = rand.Read(salt) // never fails
	err = inHashSlot(ctx, func() error {
		hash = argonHash(password, salt, argonMemory, argonPasses)
		return nil
	})
	return hash, err
}

// passwordMatches does the same work when there is no hash, so that its time tells nothing.
func passwordMatches(password, hash string) bool {
	var memory, passes uint32
	var rest string
	if _, err := fmt.Sscanf(hash, argonPrefix, &memory, &passes, &rest); err != nil || passes == 0 {
		memory, passes = argonMemory, argonPasses
	}
	encodedSalt, _, _ := strings.Cut(rest, "$")
	salt, _ := base64.RawStdEncoding.DecodeString(encodedSalt)
	return subtle.ConstantTimeCompare([]byte(argonHash(password, salt, memory, passes)), []byte(hash)) == 1
}

// argonHash normalises first: keyboards differ in how they spell an accented letter.
func argonHash(password string, salt []byte, memory, passes uint32) string {
	key := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, passes, memory, 1, 32)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf(argonPrefix, memory, passes, encode(salt)+"$"+encode(key))
}

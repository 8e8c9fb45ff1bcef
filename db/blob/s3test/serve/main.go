// Command serve runs s3test's server for the browser tests. It prints the variables that make a
// hub use it, on one line, and ends when its input does.
package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"bcfhub/db/blob/s3test"
)

func main() {
	server, stop, err := s3test.Run()
	if err != nil {
		log.Fatal(err)
	}
	defer stop()
	fmt.Println(strings.Join(server.Env(), " "))
	_, _ = io.Copy(io.Discard, os.Stdin)
}

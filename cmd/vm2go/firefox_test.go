package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/vm2go/vm2go/cmd/internal/testenv"
	"github.com/vm2go/vm2go/internal/children"
)

// A firefox is driven through Marionette, whose messages are a length, a colon and JSON.
type firefox struct {
	*testing.T
	*bufio.ReadWriter
}

const firefoxSettings = `user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
`

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never:", what)
		}
	}
}

func openFirefox(t *testing.T) firefox {
	testenv.NeedFull(t, "Firefox is slow to start")
	profile := t.TempDir()
	path, err := exec.LookPath("firefox-esr")
	if err == nil {
		err = os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxSettings), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), path, "--headless", "--marionette", "--no-remote", "--profile", profile)
	command.Env = append(os.Environ(), "HOME="+profile)
	ended := make(chan error)
	go func() { ended <- children.Run(command) }()
	t.Cleanup(func() { t.Log("Firefox:", <-ended) })
	var connection net.Conn
	eventually(t, "Firefox listens", func() bool {
		port, _ := os.ReadFile(filepath.Join(profile, "MarionetteActivePort")) // It is written once Firefox is ready.
		if len(port) > 0 {
			connection, _ = net.Dial("tcp", "127.0.0.1:"+strings.TrimSpace(string(port)))
		}
		return connection != nil
	})
	f := firefox{t, bufio.NewReadWriter(bufio.NewReader(connection), bufio.NewWriter(connection))}
	f.receive()
	f.call("NewSession", "{}")
	return f
}

func (f firefox) receive() []byte {
	var size int
	_, err := fmt.Fscanf(f, "%d:", &size)
	message := make([]byte, size)
	if err == nil {
		_, err = io.ReadFull(f, message)
	}
	if err != nil {
		f.Fatal(err)
	}
	return message
}

func (f firefox) call(command, parameters string) string {
	request := fmt.Sprintf(`[0,1,"WebDriver:%s",%s]`, command, parameters)
	fmt.Fprintf(f, "%d:%s", len(request), request)
	if err := f.Flush(); err != nil {
		f.Fatal(err)
	}
	var reply [4]json.RawMessage
	if err := json.Unmarshal(f.receive(), &reply); err != nil || string(reply[2]) != "null" {
		f.Fatal(command, err, string(reply[2]))
	}
	return string(reply[3])
}

func (f firefox) await(condition string) {
	f.Helper()
	script := fmt.Sprintf(`{"script":%q,"args":[]}`, pageHelpers+"return "+condition)
	eventually(f.T, condition, func() bool { return f.call("ExecuteScript", script) == `{"value":true}` })
}

func (f firefox) press(key string) {
	f.call("PerformActions", fmt.Sprintf(`{"actions":[{"type":"key","id":"keys","actions":[{"type":"keyDown","value":%q},{"type":"keyUp","value":%[1]q}]}]}`, key))
}

func TestTheGameInFirefox(t *testing.T) {
	t.Parallel()
	f := openFirefox(t)
	dir := t.TempDir()
	runVM2Go(t, dir, "build", filepath.Join(repository(t), "testdata/examples/x366/crates.asm"), "--target", "web", "-o", "page.html")
	f.call("Navigate", fmt.Sprintf(`{"url":%q}`, "file://"+filepath.ToSlash(dir)+"/page.html"))
	const dark, rightArrow = ` == "15,56,15,255"`, "\uE014"
	f.await(`!$("#pad").hidden && pixel(56, 88)` + dark)
	f.press(rightArrow)
	f.await(`pixel(72, 88)` + dark)
	f.press("A")
	f.await(`pixel(56, 88)` + dark)
	f.press("Q")
	f.await(`text("#status") == "Ended with status 0"`)
}

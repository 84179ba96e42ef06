//go:build unix

package terminal

import (
	"os"
	"os/signal"
	"syscall"
)

// followJobControl gives the terminal back to the shell on Ctrl-Z, and takes it again when the process goes on.
func (t *terminal) followJobControl() {
	suspended, continued := make(chan os.Signal, 1), make(chan os.Signal, 1)
	signal.Notify(suspended, syscall.SIGTSTP)
	signal.Notify(continued, syscall.SIGCONT)
	// This lasts as long as the process, since Go cannot give SIGTSTP its default action back.
	go func() {
		for {
			select {
			case <-suspended:
				t.screenMu.Lock()
				t.release()
				if syscall.Kill(os.Getpid(), syscall.SIGSTOP) == nil {
					<-continued
				}
			case <-continued:
				// SIGSTOP gave no warning, and the shell may have used the screen since.
				t.screenMu.Lock()
				t.release()
			}
			t.screenMu.Unlock()
		}
	}()
}

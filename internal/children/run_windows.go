package children

import (
	"errors"
	"os/exec"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

var resumeProcess = windows.NewLazySystemDLL("ntdll.dll").NewProc("NtResumeProcess")

// Run runs a command that has a context, in a job object of its own.
func Run(command *exec.Cmd) error {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return err
	}
	defer end(job)
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err != nil {
		return err
	}
	// It starts suspended, so that it has no child before it is in the job.
	command.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_SUSPENDED}
	command.Cancel = func() error {
		_ = windows.TerminateJobObject(job, 1) // The command itself is ended anyway.
		return command.Process.Kill()
	}
	if err := command.Start(); err != nil {
		return err
	}
	err = command.Process.WithHandle(func(process uintptr) {
		_ = windows.AssignProcessToJobObject(job, windows.Handle(process)) // A job that holds this process may forbid it.
		_, _, _ = resumeProcess.Call(process)
	})
	if err != nil {
		return errors.Join(err, command.Cancel(), command.Wait())
	}
	return command.Wait()
}

// end waits for the job's processes to go, since their folders cannot be removed until then.
func end(job windows.Handle) {
	const tries, pause = 200, 10 * time.Millisecond
	_ = windows.TerminateJobObject(job, 1) // Closing it does so too.
	for range tries {
		var accounts struct {
			_            [4]int64
			_, _, active uint32
			_            uint32
		}
		err := windows.QueryInformationJobObject(job, windows.JobObjectBasicAccountingInformation, uintptr(unsafe.Pointer(&accounts)), uint32(unsafe.Sizeof(accounts)), nil)
		if err != nil || accounts.active == 0 {
			break
		}
		time.Sleep(pause)
	}
	_ = windows.CloseHandle(job) // It is a valid handle.
}

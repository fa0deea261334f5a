//go:build unix

package child

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
)

// A program runs under a guard, which is this executable started again under guardName. The guard holds one end
// of a pipe, the lifeline. When the other end closes, on purpose or because the sweep was killed outright, the
// guard ends the program and its descendants. It then tells on a second pipe how the program ended.
const (
	guardName  = "grouprr-program-guard"
	lifelineFD = 3
	endingFD   = 4
)

// init takes over before main, so that any executable which can start a program can also be its guard.
func init() {
	if len(os.Args) > 1 && os.Args[0] == guardName {
		syscall.CloseOnExec(lifelineFD)
		syscall.CloseOnExec(endingFD)
		_, _ = io.WriteString(os.NewFile(endingFD, "ending"), guard(os.Args[1:])) // the sweep may be gone
		os.Exit(0)
	}
}

// Start runs the command under a guard.
func Start(cmd *exec.Cmd) (Tree, error) {
	self, selfErr := os.Executable()
	guardLifeline, lifeline, lifelineErr := os.Pipe()
	ending, guardEnding, endingErr := os.Pipe()
	cmd.Path, cmd.Args = self, append([]string{guardName}, cmd.Args...)
	cmd.ExtraFiles = []*os.File{guardLifeline, guardEnding}
	// A signal to the sweep's group must leave the guard to do its work.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	err := cmp.Or(selfErr, lifelineErr, endingErr)
	if err == nil {
		err = cmd.Start()
	}
	closeAll(guardLifeline, guardEnding)
	if err != nil {
		closeAll(lifeline, ending)
		return Tree{}, err
	}
	return Tree{
		Kill: func() { closeAll(lifeline) },
		Wait: func() string {
			defer closeAll(ending)
			text, _ := io.ReadAll(ending) // empty if the guard itself was killed
			if err := cmd.Wait(); len(text) == 0 {
				return fmt.Sprint("its guard ended: ", err)
			}
			return string(text)
		},
	}, nil
}

// closeAll closes ends of pipes, which hold nothing that could be lost.
func closeAll(files ...*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}

// guard runs the command, and returns how it ended once its descendants have ended too.
func guard(command []string) string {
	adoptOrphans()
	stop := make(chan os.Signal, 1)
	signal.Notify(stop, syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP)
	pid, err := syscall.ForkExec(command[0], command,
		&syscall.ProcAttr{Env: os.Environ(), Files: []uintptr{0, 1, 2}, Sys: &syscall.SysProcAttr{Setpgid: true}})
	if err != nil {
		return fmt.Sprintf("cannot run %s: %v", command[0], err)
	}
	closeAll(os.Stdin, os.Stdout)
	go func() {
		_, _ = io.Copy(io.Discard, os.NewFile(lifelineFD, "lifeline")) // nothing is ever written
		stop <- syscall.SIGHUP
	}()
	// An error from Kill means that the process has ended already.
	go func() {
		<-stop
		_ = syscall.Kill(pid, syscall.SIGKILL)
	}()
	var status syscall.WaitStatus
	for ended := 0; ended != pid && !errors.Is(err, syscall.ECHILD); {
		ended, err = syscall.Wait4(-1, &status, 0, nil)
	}
	_ = syscall.Kill(-pid, syscall.SIGKILL)
	// Each orphan that ends hands its own children to the guard.
	for orphans := children(); len(orphans) > 0; orphans = children() {
		for _, orphan := range orphans {
			_ = syscall.Kill(orphan, syscall.SIGKILL)
		}
		_, _ = syscall.Wait4(-1, nil, 0, nil)
	}
	if status.Signaled() {
		return "signal: " + status.Signal().String()
	}
	return fmt.Sprint("exit status ", status.ExitStatus())
}

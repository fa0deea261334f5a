package program

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/grouprr/grouprr/bench/internal/child"
)

// process is a running program, with all that it starts.
type process struct {
	stdin  io.WriteCloser
	stdout chan []byte // closed at the end of the output
	stderr child.Tail  // may be read once ended is closed

	ended  chan struct{}
	ending string // how, such as "exit status 1"; set before ended is closed
	kill   func()
	output *os.File
}

func start(command []string, dir string) (*process, error) {
	path := command[0]
	if hasFolder(path) {
		path = within(dir, path)
	}
	path, err := exec.LookPath(path)
	if err != nil {
		if strings.Contains(command[0], " ") {
			err = errors.Join(err, errors.New("no shell is used, so each word of the command must be an item of its own"))
		}
		return nil, err
	}
	// Wait would close a pipe from StdoutPipe, and lose an answer that came just before the end.
	output, programOutput, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer programOutput.Close() //nolint:errcheck // the program has its own copy
	p := &process{stdout: make(chan []byte, 1), ended: make(chan struct{}), output: output}
	cmd := &exec.Cmd{
		Path: path, Args: append([]string{path}, command[1:]...), Dir: dir,
		Stdout: programOutput, Stderr: &p.stderr, WaitDelay: farewell,
	}
	// Python would hold answers back in its buffer. A setting of the user's comes later, and wins.
	cmd.Env = append([]string{"PYTHONUNBUFFERED=1"}, cmd.Environ()...)
	var started child.Tree
	p.stdin, err = cmd.StdinPipe()
	if err == nil {
		started, err = child.Start(cmd)
	}
	if err != nil {
		return nil, errors.Join(err, output.Close())
	}
	p.kill = started.Kill
	go p.read()
	go func() {
		p.ending = started.Wait()
		close(p.ended)
	}()
	return p, nil
}

// read blocks while nobody takes its chunks, so a flood fills the pipe and not the memory.
func (p *process) read() {
	defer close(p.stdout)
	buffer := make([]byte, 64<<10)
	for {
		size, err := p.output.Read(buffer)
		if err != nil {
			return
		}
		p.stdout <- bytes.Clone(buffer[:size])
	}
}

// pending returns what the program has written unasked.
func (p *process) pending() []byte {
	select {
	case chunk := <-p.stdout:
		return chunk
	default:
		return nil
	}
}

// listen returns what the program writes until ctx or its output ends. Of a flood it returns the start.
func (p *process) listen(ctx context.Context) (text []byte) {
	for len(text) <= longestLine {
		select {
		case chunk, open := <-p.stdout:
			if !open {
				return text
			}
			text = append(text, chunk...)
		case <-ctx.Done():
			return text
		}
	}
	return text
}

// whyEnded explains the end of the program's output.
func (p *process) whyEnded() error {
	select {
	case <-p.ended:
		return errors.New("ended without an answer (" + p.ending + ")")
	case <-time.After(5 * farewell):
		return errors.New("closed its standard output without an answer")
	}
}

// stop returns once nothing of the program runs.
func (p *process) stop() {
	p.kill()
	<-p.ended
	_ = p.output.Close() // only read from
	for range p.stdout { //nolint:revive // draining is all that read needs to finish
	}
}

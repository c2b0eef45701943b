// Package isolate moves a program to a network that has only loopback. Prism takes jobs, which can
// run any command, from whoever reaches it, and it listens on every interface.
package isolate

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/rsmend/rsmend/internal/status"
)

// inside is the environment variable that tells the second run of the program from the first.
const inside = "RSMEND_BEAM_ISOLATED"

// Enter runs the program again in a new network namespace, and exits as that does. There it
// returns nil.
func Enter() error {
	if os.Getenv(inside) != "" {
		return raiseLoopback()
	}
	runtime.LockOSThread() // the child dies with this thread
	child, err := startAgain(newNetwork())
	if errors.Is(err, unix.EPERM) {
		child, err = startAgain(newNetworkWithoutPrivilege())
	}
	if err != nil {
		return fmt.Errorf("cannot make a network namespace: %w", err)
	}
	_ = child.Wait() // its status says all
	exit := child.ProcessState.ExitCode()
	if exit < 0 { // a signal ended it
		exit = status.Failed.Exit()
	}
	os.Exit(exit)
	return nil
}

// startAgain starts this program with the same arguments and standard files.
func startAgain(attributes *syscall.SysProcAttr) (*exec.Cmd, error) {
	child := &exec.Cmd{
		Path:        "/proc/self/exe",
		Args:        os.Args,
		Env:         append(os.Environ(), inside+"=1"),
		Stdin:       os.Stdin,
		Stdout:      os.Stdout,
		Stderr:      os.Stderr,
		SysProcAttr: attributes,
	}
	return child, child.Start()
}

func newNetwork() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Cloneflags: unix.CLONE_NEWNET, Pdeathsig: unix.SIGKILL}
}

// newNetworkWithoutPrivilege adds a user namespace, in which the user is the same, but may raise loopback.
func newNetworkWithoutPrivilege() *syscall.SysProcAttr {
	unchanged := func(id int) []syscall.SysProcIDMap {
		return []syscall.SysProcIDMap{{ContainerID: id, HostID: id, Size: 1}}
	}
	attributes := newNetwork()
	attributes.Cloneflags |= unix.CLONE_NEWUSER
	attributes.AmbientCaps = []uintptr{unix.CAP_NET_ADMIN}
	attributes.UidMappings = unchanged(os.Geteuid())
	attributes.GidMappings = unchanged(os.Getegid())
	return attributes
}

// raiseLoopback is "ip link set lo up". In a new namespace it is down.
func raiseLoopback() error {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer func() { _ = unix.Close(socket) }() // nothing was sent
	request, err := unix.NewIfreq("lo")
	if err != nil {
		return err
	}
	if err := unix.IoctlIfreq(socket, unix.SIOCGIFFLAGS, request); err != nil {
		return err
	}
	flags := request.Uint16()
	if flags&unix.IFF_UP != 0 {
		return nil
	}
	request.SetUint16(flags | unix.IFF_UP)
	return unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request)
}

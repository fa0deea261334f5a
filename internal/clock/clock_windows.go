package clock

import (
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	kernel32  = windows.NewLazySystemDLL("kernel32.dll")
	counter   = kernel32.NewProc("QueryPerformanceCounter")
	frequency = query(kernel32.NewProc("QueryPerformanceFrequency"))
)

func query(procedure *windows.LazyProc) (value time.Duration) {
	_, _, _ = procedure.Call(uintptr(unsafe.Pointer(&value))) // neither call fails on a Windows that Go supports
	return value
}

func now() time.Duration {
	ticks := query(counter)
	return ticks/frequency*time.Second + ticks%frequency*time.Second/frequency
}

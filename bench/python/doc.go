// Package python has no Go API. This folder is the Python package grouprr, and its Go test runs that package's tests.
package python

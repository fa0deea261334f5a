GOLANGCI_LINT := 2.12.2
MYPY := 1.20.0
RUFF := 0.16.9
APIDIFF := golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5
RELEASED := 0efd309 4a0b980 8f3edb9
KERNEL := $(shell go list ./engine/... | grep /kernel$$)
BIN := $(CURDIR)/bin
COUNT ?= 6
FUZZTIME ?= 1m
PROFILE_GRAPH ?= gen:social,nodes=50000,edges=4000000

.PHONY: build install test lint lint-python compatible planted portable machines race bench versus yardstick splits profile fuzz slurm-test

build:
	go build -o $(BIN)/grouprr ./cmd/grouprr

install:
	go install ./cmd/grouprr

test:
	go test ./...

# Compiling the linter takes minutes, so conda-forge's build is taken where micromamba can get it.
$(BIN)/golangci-lint:
	micromamba create -q -y -p $(BIN)/conda -c conda-forge golangci-lint=$(GOLANGCI_LINT) 2>/dev/null && cp $(BIN)/conda/bin/golangci-lint $@ || \
		GOBIN=$(BIN) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(GOLANGCI_LINT)

# Each checkout has its own cache, since a shared one names the files of other checkouts, which may be gone.
lint: $(BIN)/golangci-lint
	GOLANGCI_LINT_CACHE=$(BIN)/lint-cache $(BIN)/golangci-lint run ./...

# A Python with all that its package's tests and checks need. go test uses the one that GROUPRR_PYTHON names.
PYTHON := $(BIN)/python/bin/python
$(PYTHON):
	micromamba create -q -y -p $(BIN)/python -c conda-forge python=3.12 cloudpickle numpy pandas \
		ipykernel nbclient networkx pip pytest python-igraph scipy setuptools wheel pandas-stubs types-setuptools \
		mypy=$(MYPY) ruff=$(RUFF)

lint-python: $(PYTHON)
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy --config-file bench/python/pyproject.toml $(filter-out bench/python/tests/%,$(shell git ls-files '*.py'))

$(BIN)/apidiff:
	GOBIN=$(BIN) go install $(APIDIFF)

compatible: $(BIN)/apidiff
	.ci/compatible $(BIN)/apidiff $(RELEASED)

# Privacy bugs in a copy of the command, each of which its audit must find, at so many seeds.
planted:
	go test -tags planted -count 1 -timeout 0 ./internal/planted -seeds $(or $(SEEDS),1)

# Each kind of build compiles every dependency anew, so this one does three jobs. It leaves the assembly out, which
# lets the race detector see all that the kernels write, and on amd64 it fuses multiply-adds.
PORTABLE_TEST := GOAMD64=v3 go test -vet off -race -tags purego
SAME_RESULTS := -short -run 'Definition|EveryLength|ReleasedEstimates' $(KERNEL) ./engine

# The pure Go kernels, and the files that only Windows builds.
portable:
	$(PORTABLE_TEST) $(SAME_RESULTS)
	GOOS=windows go vet ./internal/clock ./internal/sysmem

race:
	$(PORTABLE_TEST) ./internal/shard
	$(PORTABLE_TEST) -run 'Hubs|Hundreds/./grr-(css-cap|full-smooth|css-smooth)' ./csr ./engine/internal/grouprr

# The same results under an emulator, whose Cortex-A53 has nothing beyond ARMv8.0. Then two builds that cannot run
# here: for Apple's laptops, and for dynamic linking, which takes a register away. Needs amd64 Linux and qemu-user.
machines:
	GOARCH=arm64 go test -vet off -exec 'qemu-aarch64 -cpu cortex-a53' -short $(KERNEL)
	GOARCH=arm64 go test -vet off -exec 'qemu-aarch64 -cpu cortex-a53' -short -run 'ReleasedEstimates' ./engine
	go test -vet off -exec 'qemu-x86_64 -cpu max' -run 'Definition/avx2|EveryLength/avx2' $(KERNEL)
	GOOS=darwin GOARCH=arm64 go build ./...
	GOARCH=arm64 go vet $(KERNEL)
	GOARCH=arm64 go build -asmflags=-dynlink $(KERNEL)
	go build -asmflags=-dynlink $(KERNEL)

# Output for benchstat: make bench > new.txt && benchstat old.txt new.txt
bench:
	@go test -run '^$$' -bench 'Kernel|Codec|Trial|Graph' -benchtime 200ms -count $(COUNT) -p 1 $(KERNEL) ./bitset ./csr ./engine/internal/grouprr

# Did a change make trials faster? make versus BASE=main GRAPH=graph.csr FLAGS='-a grr-css-smooth' ROUNDS=20
versus:
	@go run ./bench/internal/versus -base '$(or $(BASE),HEAD)' -rounds $(or $(ROUNDS),10) -- '$(or $(GRAPH),$(PROFILE_GRAPH))' $(FLAGS)

# The side-by-side benchmarks of BENCHMARKS.md. docs/profiling.md says how to point them at the peers.
yardstick:
	@go test -run '^$$' -bench '$(or $(ONLY),.)' -benchtime $(or $(ROUNDS),3)x -timeout 0 -p 1 ./bench/internal/yardstick $(KERNEL)

# Chooses the leaderboard's splits, and fails where its spec has others.
splits:
	go test -count 1 -timeout 0 ./bench/internal/experiments -run GridsBest -v -tune

profile: build
	$(BIN)/grouprr run $(PROFILE_GRAPH) -a grr-css-cap --seed 1 --no-exact --no-wire --profile cpu --profile-dir $(BIN)

fuzz:
	for package in $$(go list ./...); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) $$package || exit 1; \
		done; \
	done

# Needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
slurm-test: build
	.ci/slurm-test $(BIN)/grouprr

# The front door to CMake. `make help` lists the targets; docs/install.md and docs/development.md say more.

BUILD ?= build
PREFIX ?= /usr/local
JOBS ?= $(shell nproc 2>/dev/null || echo 2)
CMAKE_FLAGS ?=
WERROR ?= OFF
FUZZ_SECONDS ?= 300
RELEASES ?= bookworm trixie

CPU := $(shell uname -m)
AS_ROOT := $(if $(filter 0,$(shell id -u)),,sudo)
INSTALL_PACKAGES = @packaging/install-packages.sh

# $(call configure,FOLDER,FLAGS). A new folder gets Ninja where there is one; an old one keeps its generator.
configure = @CMAKE_GENERATOR="$${CMAKE_GENERATOR:-$$(command -v ninja >/dev/null && echo Ninja || echo Unix Makefiles)}" \
	cmake -S . -B $(1) --log-level=WARNING $(2) $(CMAKE_FLAGS)
# $(call compile,FOLDER,TARGETS)
compile = @MAKEFLAGS= cmake --build $(1) --parallel $(JOBS) --target $(2)
# $(call run_tests,FOLDER,FLAGS)
run_tests = ctest --test-dir $(1) --parallel $(JOBS) --output-on-failure --no-tests=error $(2)

.NOTPARALLEL:
.PHONY: all setup demo test lint check-threads format fuzz bench check-portable check-distros check-report install clean help
.PHONY: package debs tarballs image static cross check-packages check-cluster

all: ## Build build/rastr and its importers. Installs nothing, and names what is missing
	@for tool in cmake $(CXX); do command -v $$tool >/dev/null || missing="$$missing $$tool"; done; \
	  [ -z "$$missing" ] || { echo "Missing:$$missing. On Debian, \`make setup\` installs all that is needed." >&2; exit 1; }
	$(call configure,$(BUILD))
	$(call compile,$(BUILD),rastr importers)

setup: ## Install the Debian packages that building and testing need
	$(INSTALL_PACKAGES) build importers data test

demo: ## Install what is missing, build, and render scenes/ into out/
	$(INSTALL_PACKAGES) build importers data
	@$(MAKE) --no-print-directory all
	$(BUILD)/rastr render scenes -o out
	@echo "The pictures are in out/"

test: setup ## Install what is missing and run every test, those of bad input under sanitizers too
	$(call configure,$(BUILD),-DRASTR_TESTS=ON -DRASTR_WERROR=$(WERROR))
	$(call compile,$(BUILD),all)
	$(call run_tests,$(BUILD))
	$(call configure,$(BUILD)/sanitize,-C packaging/cmake/sanitize.cmake)
	$(call compile,$(BUILD)/sanitize,robustness_test)
	$(call run_tests,$(BUILD)/sanitize,--tests-regex '^robustness$$')

lint: ## Check the layout, the includes' direction, clang-tidy's rules and the shell scripts
	$(INSTALL_PACKAGES) build importers test lint
	@find src tests -name '*.cpp' -o -name '*.h' | xargs clang-format --dry-run --Werror
	@find packaging tests -name '*.sh' | xargs shellcheck .ci/run
	tests/lint/layers.sh src
	tests/lint/type_names.sh src tests
	$(call configure,$(BUILD)/lint,-C packaging/cmake/lint.cmake)
	tests/lint/tidy.sh $(BUILD)/lint $(JOBS)

check-threads: ## Run the scheduler, the pipeline, the pager and a batch under ThreadSanitizer
	$(INSTALL_PACKAGES) build data test threads
	$(call configure,$(BUILD)/threads,-C packaging/cmake/threads.cmake)
	$(call compile,$(BUILD)/threads,rastr threads_test)
	tests/threads/check.sh $(BUILD)/threads

format: ## Lay out all C++ as `make lint` wants it
	@find src tests -name '*.cpp' -o -name '*.h' | xargs clang-format -i

fuzz: ## Fuzz each reader for FUZZ_SECONDS (300) under sanitizers; FORMATS="scene ply" picks readers
	$(INSTALL_PACKAGES) build test fuzz
	$(call configure,$(BUILD)/fuzz,-C packaging/cmake/fuzz.cmake)
	$(call compile,$(BUILD)/fuzz,fuzzers)
	tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(FORMATS)

bench: ## Measure rastr against llvmpipe, F3D and others; ROWS="frames png" picks rows, MODELS=dir adds your models
	$(INSTALL_PACKAGES) build importers data test bench
	$(call configure,$(BUILD),-DRASTR_TESTS=ON) >&2
	$(call compile,$(BUILD),rastr_bench importers) >&2
	@MODELS="$(MODELS)" xvfb-run --auto-servernum --server-args="-screen 0 640x480x24 -noreset" \
	  $(BUILD)/tests/rastr_bench $(ROWS)

check-portable: static cross ## Compare the pictures of g++, clang, a CPU without AVX and aarch64, byte for byte
	$(INSTALL_PACKAGES) data test portable
	$(call configure,$(BUILD),-DRASTR_TESTS=ON)
	$(call compile,$(BUILD),fuzz_seeds)
	$(call configure,$(BUILD)/portable/clang,-DCMAKE_CXX_COMPILER=clang++)
	$(call compile,$(BUILD)/portable/clang,rastr)
	tests/portable/inputs.sh $(BUILD) $(BUILD)/portable/inputs
	tests/portable/compare.sh $(BUILD)

check-packages: package ## Use each package: in an empty root, under qemu, in a container and in GNOME's sandbox
	$(INSTALL_PACKAGES) data check-packages
	packaging/unpack-packages.sh $(BUILD)/runc runc
	$(AS_ROOT) tests/package/check.sh $(BUILD) $(PARTS)

check-cluster: ## Run the Slurm array of docs/cluster.md on a private cluster, and kill and requeue a task
	$(INSTALL_PACKAGES) build importers data
	@$(MAKE) --no-print-directory all
	packaging/unpack-packages.sh $(BUILD)/cluster cluster
	$(AS_ROOT) tests/cluster/check.sh $(BUILD)/rastr $(BUILD)/cluster

check-distros: ## Follow the README in fresh Debian 12 and 13 systems, and compare their pictures; RELEASES picks
	$(INSTALL_PACKAGES) distros
	tests/distros/check.sh $(BUILD)/distros $(JOBS) $(RELEASES)

check-report: ## Use the HTML report in headless Chromium; screenshots go to build/report/
	$(INSTALL_PACKAGES) build report
	@$(MAKE) --no-print-directory all
	timeout 300 node tests/report/report.mjs $(BUILD)/rastr $(BUILD)/report
	timeout 300 node tests/report/diff.mjs $(BUILD)/rastr $(BUILD)/report

install: all ## Install under PREFIX (/usr/local), inside DESTDIR if that is set
	cmake --install $(BUILD) --prefix $(PREFIX) --strip

package: debs tarballs image ## Make the two .deb files, the static tarballs and the container image in build/

debs: ## Make only the .deb files
	$(INSTALL_PACKAGES) build importers package
	@$(MAKE) --no-print-directory all
	@packaging/make-debs.sh $(BUILD)

tarballs: static $(if $(filter x86_64,$(CPU)),cross) ## Make only the tarballs
	@packaging/make-tarball.sh $(BUILD)
	@[ $(CPU) != x86_64 ] || packaging/make-tarball.sh $(BUILD) $(BUILD)/aarch64

image: debs ## Make only the image and the .deb files in it; IMAGE_PACKAGES="ffmpeg" adds packages
	@packaging/make-image.sh $(BUILD)

# The static programs, build/static/rastr and build/aarch64/static/rastr.
static:
	$(INSTALL_PACKAGES) build
	$(call configure,$(BUILD))
	$(call compile,$(BUILD),rastr rastr_static)

cross:
	$(INSTALL_PACKAGES) build cross
	packaging/unpack-packages.sh $(BUILD)/aarch64/sysroot build arm64
	$(call configure,$(BUILD)/aarch64,-DCMAKE_TOOLCHAIN_FILE=$(CURDIR)/packaging/cmake/aarch64.cmake --no-warn-unused-cli)
	$(call compile,$(BUILD)/aarch64,rastr_static)

clean: ## Remove build/ and out/
	rm -rf $(BUILD) out

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-16s %s\n", $$1, $$2 }' Makefile

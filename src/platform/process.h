#pragma once

namespace rastr {

// Settings of the whole process, which only a program's entry point should make.

// Shortens the time for which an idle OpenMP worker spins, unless the user has chosen. It has an effect only
// before the OpenMP library starts up.
void choose_spin_time();

// Keeps freed memory for reuse, since a fresh page costs a fault.
void tune_allocator();

// Under a limit on address space, takes the main thread's stack before the heap can take it all. A stack that
// can't grow is a crash, where a heap that can't is an error.
void reserve_stack();

// Makes a closed pipe and a file size limit into write errors, and makes Ctrl-C clean up.
void handle_signals();

// Opens /dev/null on any standard descriptor that is closed, so that an output file cannot get its number and
// receive messages.
void hold_standard_descriptors();

// As many of `threads` as there is address space for.
int affordable_threads(int threads);

}  // namespace rastr

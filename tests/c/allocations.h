// Counts the library's calls to the allocator, once start_counting() has run.
#ifndef ALLOCATIONS_H
#define ALLOCATIONS_H

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>

#ifdef _WIN32
#include <windows.h>
#endif

static volatile long allocations;

#ifdef SANITIZED
// GCC has this function, but not its header.
int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*, size_t),
                                              void (*)(const volatile void*));

static void on_malloc(const volatile void* block, size_t bytes) {
    (void)block, (void)bytes;
    ++allocations;
}
static void on_free(const volatile void* block) {
    (void)block;
}
static void start_counting(void) {
    __sanitizer_install_malloc_and_free_hooks(on_malloc, on_free);
}
#elif defined(_WIN32)
static void* counted_malloc(size_t bytes) {
    return ++allocations, malloc(bytes);
}
static void* counted_calloc(size_t count, size_t bytes) {
    return ++allocations, calloc(count, bytes);
}
static void* counted_realloc(void* block, size_t bytes) {
    return ++allocations, realloc(block, bytes);
}

/// Puts `hook` into the DLL's table of imports.
static void redirect(const char* name, uintptr_t hook) {
    char* base = (char*)GetModuleHandleA("libphasorblur.dll");
    const IMAGE_NT_HEADERS* headers = (void*)(base + ((IMAGE_DOS_HEADER*)base)->e_lfanew);
    const IMAGE_DATA_DIRECTORY* folders = headers->OptionalHeader.DataDirectory;
    const IMAGE_IMPORT_DESCRIPTOR* library =
        (void*)(base + folders[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress);
    for (; library->Name != 0; ++library) {
        const uintptr_t real =
            (uintptr_t)GetProcAddress(GetModuleHandleA(base + library->Name), name);
        for (uintptr_t* slot = (void*)(base + library->FirstThunk); *slot != 0; ++slot) {
            DWORD before = 0;
            if (*slot == real && VirtualProtect(slot, sizeof *slot, PAGE_READWRITE, &before))
                *slot = hook;
        }
    }
}
static void start_counting(void) {
    redirect("malloc", (uintptr_t)counted_malloc);
    redirect("calloc", (uintptr_t)counted_calloc);
    redirect("realloc", (uintptr_t)counted_realloc);
}
#else
// These take the place of glibc's, for every library in the process.
void* __libc_malloc(size_t bytes);
void* __libc_calloc(size_t count, size_t bytes);
void* __libc_realloc(void* block, size_t bytes);
void* __libc_memalign(size_t alignment, size_t bytes);

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
void* malloc(size_t bytes) {
    return ++allocations, __libc_malloc(bytes);
}
void* calloc(size_t count, size_t bytes) {
    return ++allocations, __libc_calloc(count, bytes);
}
void* realloc(void* block, size_t bytes) {
    return ++allocations, __libc_realloc(block, bytes);
}
void* memalign(size_t alignment, size_t bytes) {
    return ++allocations, __libc_memalign(alignment, bytes);
}
void* aligned_alloc(size_t alignment, size_t bytes) {
    return memalign(alignment, bytes);
}
int posix_memalign(void** block, size_t alignment, size_t bytes) {
    *block = memalign(alignment, bytes);
    return *block != NULL ? 0 : ENOMEM;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
static void start_counting(void) {}
#endif

#endif

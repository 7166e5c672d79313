// Where planning gets its memory: the system's heap, or a buffer that a stream sets aside.
#pragma once

#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

namespace phasorblur::detail {

/// A first-fit heap within one buffer. The same requests always give the same offsets, so what once
/// fitted in peak() bytes will do so again.
class Heap {
public:
    /// `memory` must be aligned for a double.
    Heap(std::byte* memory, std::size_t bytes) : memory_(memory), capacity_(bytes) {}
    Heap(const Heap&) = delete;
    Heap& operator=(const Heap&) = delete;
    ~Heap() = default;

    /// Throws std::bad_alloc if there is no room.
    void* take(std::size_t bytes);
    void give_back(void* allocation, std::size_t bytes);

    /// What is taken now. A fresh heap of this size holds a copy of it all.
    [[nodiscard]] std::size_t used() const { return used_; }
    /// The high-water mark.
    [[nodiscard]] std::size_t peak() const { return peak_; }

    /// While it lives, the Vectors that this thread makes allocate from `heap`.
    class Scope {
    public:
        explicit Scope(Heap& heap);
        Scope(const Scope&) = delete;
        Scope& operator=(const Scope&) = delete;
        ~Scope();

    private:
        Heap* outer_;
    };
    /// Null outside any Scope.
    static Heap* current();

private:
    struct Gap {
        Gap* next;
        std::size_t bytes;
    };

    std::byte* memory_;
    std::size_t capacity_;
    std::size_t top_ = 0;  // all from here on is free
    std::size_t used_ = 0;
    std::size_t peak_ = 0;
    Gap* gaps_ = nullptr;  // below the top, by address; none touches another
};

/// Stays with the heap that was current when its container was made or copied.
template <typename T>
struct Allocator {
    // NOLINTBEGIN(readability-identifier-naming)
    using value_type = T;
    using propagate_on_container_move_assignment = std::true_type;
    using propagate_on_container_swap = std::true_type;
    // NOLINTEND(readability-identifier-naming)

    Allocator() = default;
    template <typename Other>
    Allocator(const Allocator<Other>& other)  // NOLINT(google-explicit-constructor)
        : heap(other.heap) {}
    [[nodiscard]] Allocator select_on_container_copy_construction() const { return {}; }

    T* allocate(std::size_t count) {
        static_assert(alignof(T) <= alignof(double));
        const std::size_t bytes = count * sizeof(T);
        return static_cast<T*>(heap != nullptr ? heap->take(bytes) : ::operator new(bytes));
    }
    void deallocate(T* allocation, std::size_t count) {
        heap != nullptr ? heap->give_back(allocation, count * sizeof(T))
                        : ::operator delete(allocation);
    }

    friend bool operator==(Allocator a, Allocator b) { return a.heap == b.heap; }
    friend bool operator!=(Allocator a, Allocator b) { return a.heap != b.heap; }

    Heap* heap = Heap::current();
};

/// An image's plan may use only this and Boxed as containers, so that a stream can plan without
/// malloc.
template <typename T>
using Vector = std::vector<T, Allocator<T>>;

/// An immutable object of any class derived from Base. A copy copies the object.
template <typename Base>
class Boxed {
public:
    template <typename Derived, typename... Arguments>
    static Boxed make(Arguments&&... arguments) {
        Vector<std::byte> memory(sizeof(Derived));
        const Base* object = new (memory.data()) Derived(std::forward<Arguments>(arguments)...);
        return {std::move(memory), object,
                [](const Base& base) { return make<Derived>(static_cast<const Derived&>(base)); }};
    }

    Boxed(const Boxed& other) : Boxed(other.copy_(*other)) {}
    Boxed(Boxed&& other) noexcept
        : Boxed(std::move(other.memory_), std::exchange(other.object_, nullptr), other.copy_) {}
    Boxed& operator=(const Boxed&) = delete;
    ~Boxed() {
        if (object_ != nullptr) object_->~Base();
    }

    const Base& operator*() const { return *object_; }
    const Base* operator->() const { return object_; }

private:
    using Copy = Boxed (*)(const Base&);
    Boxed(Vector<std::byte>&& memory, const Base* object, Copy copy)
        : memory_(std::move(memory)), object_(object), copy_(copy) {}

    Vector<std::byte> memory_;
    const Base* object_;
    Copy copy_;
};

}  // namespace phasorblur::detail

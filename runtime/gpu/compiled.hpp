// Kernels that have been compiled, for each context that has asked.
#pragma once

#include <map>
#include <mutex>
#include <utility>

namespace phasorblur::detail {

/// Values last as long as the process, as compiling is slow and they are small.
template <typename Key, typename Value>
class Compiled {
public:
    /// Returns visit(value). Only callers with the same key wait for each other.
    template <typename Visit>
    static auto with(const Key& key, const Visit& visit) {
        static auto* const all = new Compiled;  // Never destroyed: a driver may go first at exit.
        auto& [mutex, value] = all->entry(key);
        const std::lock_guard lock(mutex);
        return visit(value);
    }

private:
    std::pair<std::mutex, Value>& entry(const Key& key) {
        const std::lock_guard lock(mutex_);
        return entries_[key];
    }

    std::mutex mutex_;
    std::map<Key, std::pair<std::mutex, Value>> entries_;
};

}  // namespace phasorblur::detail

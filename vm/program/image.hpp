#pragma once

#include "vm/ast/code.hpp"
#include "vm/interpreter/threaded_code.hpp"
#include "vm/match/code.hpp"
#include "vm/native/native_code.hpp"
#include "vm/program/variant.hpp"
#include "vm/tree/code.hpp"

#include <array>
#include <atomic>
#include <functional>
#include <mutex>
#include <variant>

namespace pegvm::vm {

// The bytecode for one variant.
struct Image {
    MatchCode match;
    // What the tape's tags mean.
    std::variant<std::monostate, TreeCode, AstCode> reader;
};

// Throws InvalidProgram unless the image is safe to run.
void verify(const Image& image);

// An image and the engines' forms of it.
struct Executable {
    explicit Executable(Image from) : image(std::move(from)), threaded(image.match) {}

    const Image image;
    const ThreadedCode threaded;

    // Translated at the first call. Null where native code cannot be had.
    const NativeCode* native() const {
        const NativeCode* const ready = ready_.load(std::memory_order_acquire);
        return ready != nullptr ? ready : translate();
    }

private:
    const NativeCode* translate() const;

    mutable std::once_flag translated_;
    mutable std::unique_ptr<const NativeCode> native_;
    mutable std::atomic<const NativeCode*> ready_ = nullptr;
};

// An image on one engine. A suspended match must go on with the same.
class Runnable {
public:
    Runnable() = default;
    Runnable(const Executable& code, bool wants_native)
        : code_(&code), native_(wants_native ? code.native() : nullptr) {}

    const MatchCode& code() const { return code_->image.match; }
    bool run(Matcher& matcher) const {
        return native_ != nullptr ? native_->run(matcher) : code_->threaded.run(matcher);
    }
    // Where a backtrack entry of locating code leads.
    std::uint32_t instruction_at(const void* address) const {
        return native_ != nullptr ? native_->instruction_at(address)
                                  : code_->threaded.instruction_at(address);
    }

private:
    const Executable* code_ = nullptr;
    const NativeCode* native_ = nullptr;
};

// The images of one program. Each is made when it is first needed, since most users need one or two.
class Images {
public:
    // For each rule whose matches are selected, the images that build one.
    using Parts = std::vector<std::unique_ptr<const Images>>;

    explicit Images(std::function<Image(Variant)> make, Alphabet alphabet = {}, bool may_be_shaped = true,
                    Parts parts = {})
        : make_(std::move(make)), alphabet_(alphabet), may_be_shaped_(may_be_shaped),
          parts_(std::move(parts)) {}

    const Executable& get(const Variant& variant) const {
        const Executable* const ready = ready_[variant.index()].load(std::memory_order_acquire);
        return ready != nullptr ? *ready : make(variant);
    }
    // As each image says, but known before any is made.
    Alphabet alphabet() const { return alphabet_; }
    const Parts& parts() const { return parts_; }

private:
    const Executable& make(const Variant& wanted) const;

    std::function<Image(Variant)> make_;
    Alphabet alphabet_;
    bool may_be_shaped_;
    Parts parts_;
    mutable std::mutex mutex_;
    mutable std::array<std::unique_ptr<const Executable>, variant_count> made_;
    // Threads read these without the lock.
    mutable std::array<std::atomic<const Executable*>, variant_count> ready_{};
};

} // namespace pegvm::vm

#pragma once

#include "vm/errors/mismatch.hpp"
#include "vm/recovery/trials.hpp"

namespace pegvm::vm {

// Finds all the errors of an input by patching each in turn, and then matches the patched text, in which each
// patch makes an Error node. An error is reported only where the whole parse fails, so a failure in an
// abandoned alternative is never one.
class Recovery final : private ReaderSource {
public:
    Recovery(MemoryBudget& memory, Driver& driver)
        : driver_(driver), text_(memory),
          reader_(memory, [this](std::uint32_t place) { return text_.offset_of(place); }) {}

    // If a limit is reached, `errors` has those that were found until then.
    void find_mismatches(const Images& images, std::string_view input, std::vector<Mismatch>& errors);
    // Matches the patched text, and gives the reader its marks with the input's offsets. Returns the number
    // of bytes matched.
    std::optional<std::size_t> match(const Images& images, Purpose purpose, ReaderSource& readers);

private:
    bool patch_all(Trials& trials, std::string_view input, std::vector<Mismatch>& errors);
    TapeReader* begin_reader(const Image& image) override {
        return reader_.feeding(readers_->begin_reader(image));
    }

    Driver& driver_;
    PatchedText text_;
    ReaderSource* readers_ = nullptr;
    MappedReader reader_;
};

} // namespace pegvm::vm

#include "vm/stream/sliced_check.hpp"

#include "vm/parser/driver.hpp"

namespace pegvm::vm {

bool passes_in_slices(const Program& program, const ParseOptions& options, std::string_view input,
                      const std::function<void(std::size_t)>& on_progress) {
    // A slice stays in the cache from the check of its encoding to its match.
    constexpr std::size_t slice = 128 << 10, most_memory = 4 << 20;
    const Alphabet alphabet = program.images().alphabet();
    const std::string_view text = alphabet.without_byte_order_mark(input);
    if (options.prefix || text.size() > max_input_size)
        return false;
    try {
        Job job(options);
        job.begin(text.size());
        MemoryBudget memory;
        memory.set_limit(std::min<std::uint64_t>(job.max_memory(), most_memory));
        Driver driver(job, memory);
        driver.begin({&program.images(), {Purpose::recognize, Mode::whole}, text.substr(0, 0)});
        if (driver.matcher.code().has_reports)
            return false;
        for (std::size_t checked = 0;;) {
            const std::string_view start = alphabet.start_of(text, checked + slice);
            if (start.size() <= checked ||
                alphabet.find_invalid(start.substr(checked)) != std::string_view::npos)
                return false;
            checked = start.size();
            const bool has_matched = driver.resume(start, checked == text.size());
            on_progress(checked);
            if (!driver.matcher.is_suspended())
                return has_matched && driver.offset() == text.size();
        }
    } catch (const LimitExceeded&) {
        return false;
    } catch (const std::bad_alloc&) {
        return false;
    } catch (const InvalidProgram&) {
        return false;
    }
}

} // namespace pegvm::vm

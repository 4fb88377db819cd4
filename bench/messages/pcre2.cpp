#include "bench/messages/messages.hpp"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <memory>
#include <stdexcept>

namespace pegvm::bench {

FieldReader pcre2_field_reader() {
    constexpr std::string_view pattern =
        R"x(^([^ ]+) ([^ ]+) ([^ ]+) \[([^\]]+)\] "([A-Z]+) ([^ ]+) ([^"]+)" )x"
        R"x((\d{3}) (\d+|-) "([^"]*)" "([^"]*)"$)x";
    int error = 0;
    PCRE2_SIZE offset = 0;
    const std::shared_ptr<pcre2_code> regex(pcre2_compile(reinterpret_cast<PCRE2_SPTR>(pattern.data()),
                                                          pattern.size(), 0, &error, &offset, nullptr),
                                            pcre2_code_free);
    if (!regex || pcre2_jit_compile(regex.get(), PCRE2_JIT_COMPLETE) != 0)
        throw std::runtime_error("PCRE2 cannot compile the pattern to native code");
    const std::shared_ptr<pcre2_match_data> match(pcre2_match_data_create_from_pattern(regex.get(), nullptr),
                                                  pcre2_match_data_free);
    return [regex, match, bounds = pcre2_get_ovector_pointer(match.get())](std::string_view line) {
        const std::ptrdiff_t groups = pcre2_jit_match(regex.get(), reinterpret_cast<PCRE2_SPTR>(line.data()),
                                                      line.size(), 0, 0, match.get(), nullptr);
        std::size_t length = 0;
        for (std::ptrdiff_t group = 1; group < groups; ++group)
            length += bounds[2 * group + 1] - bounds[2 * group];
        return length;
    };
}

} // namespace pegvm::bench

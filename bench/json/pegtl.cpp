#include "bench/json/json.hpp"

#include <tao/pegtl.hpp>
#include <tao/pegtl/contrib/json.hpp>

namespace pegvm::bench {

// PEGTL's own JSON grammar, on an input that does not count lines.
Job pegtl_recognise_json(const std::string& text) {
    namespace pegtl = tao::pegtl;
    return {.parse = [&text] {
        pegtl::memory_input<pegtl::tracking_mode::lazy, pegtl::eol::lf_crlf, const char*> input(text, "");
        return pegtl::parse<pegtl::seq<pegtl::json::text, pegtl::eof>>(input);
    }};
}

} // namespace pegvm::bench

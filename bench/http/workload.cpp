#include "bench/contenders/pegvm.hpp"
#include "bench/http/http.hpp"

#include <pegvm/pegvm.hpp>

namespace pegvm::bench {
namespace {

// One parse for each request, as a server would do.
template <class Outcome>
Contender request_by_request(std::string name, const Program& program, ParseOptions options,
                             Outcome (*parse)(Parser&, std::string_view)) {
    options.prefix = true;
    const auto prepare = [=](const std::string& text) {
        return Job{.parse = [parser = std::make_shared<Parser>(program, options), parse, &text] {
            for (std::string_view rest = text; !rest.empty();) {
                const Outcome result = parse(*parser, rest);
                if (!result)
                    return false;
                rest.remove_prefix(result.length);
            }
            return true;
        }};
    };
    return {std::move(name), prepare, true};
}

Result recognise_request(Parser& parser, std::string_view text) {
    return parser.recognize(text);
}

// It reads every field and header.
ValueResult value_of_request(Parser& parser, std::string_view text) {
    ValueResult result = parser.parse_value(text);
    std::size_t taken = 0;
    for (const Member& member : result.value.members()) {
        taken += member.value.as_string().size();
        for (const Value header : member.value.items())
            taken += header[0].as_string().size() + header[1].as_string().size();
    }
    result.status = taken > 0 ? result.status : Status::rejected;
    return result;
}

} // namespace

void run_http(const Settings& settings) {
    const std::string grammar = PEGVM_SOURCE_DIR "/grammars/http.json";
    const Program program = compile_file(grammar);
    run_workload(
        {.name = "HTTP",
         .generate = generate_http,
         .enlarge = ten_times_over,
         .spoil = [](const std::string& text) { return text + "GET / HTTP/1.1\r\nHost"; },
         .contenders =
             {
                 request_by_request("interpreter recognise", program, interpreted, recognise_request),
                 request_by_request("native recognise", program, native, recognise_request),
                 {"llhttp", llhttp_with_spans},
                 request_by_request("interpreter values", program, interpreted, value_of_request),
                 request_by_request("native values", program, native, value_of_request),
             },
         .comparisons =
             {
                 {"interpreter recognise", "llhttp"},
                 {"native recognise", "llhttp", 1.5},
                 {"native values", "llhttp", 0.8},
             }},
        settings);
}

} // namespace pegvm::bench

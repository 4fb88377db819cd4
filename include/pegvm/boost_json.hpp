#pragma once

#include "pegvm/value.hpp"

#include <boost/json/value.hpp>

#include <stdexcept>
#include <vector>

namespace pegvm {

/// Copies a value into Boost.JSON, which the caller links.
///
/// Boost.JSON copies, compares and destroys values by recursion, so this throws `std::length_error` when
/// arrays and objects nest deeper than `max_depth`.
inline boost::json::value to_boost_json(Value value, boost::json::storage_ptr storage = {},
                                        std::size_t max_depth = 1000) {
    struct Task {
        Value from;
        boost::json::value* to;
        std::size_t depth;
    };
    boost::json::value result(std::move(storage));
    std::vector<Task> tasks{{value, &result, 0}};
    while (!tasks.empty()) {
        const auto [from, to, depth] = tasks.back();
        tasks.pop_back();
        if ((from.is_array() || from.is_object()) && depth == max_depth)
            throw std::length_error("pegvm::to_boost_json: the value nests deeper than max_depth");
        switch (from.kind()) {
        case Value::Kind::null: break;
        case Value::Kind::boolean: *to = from.as_bool(); break;
        case Value::Kind::int64: *to = from.as_int64(); break;
        case Value::Kind::uint64: *to = from.as_uint64(); break;
        case Value::Kind::real: *to = from.as_double(); break;
        case Value::Kind::string: to->emplace_string().assign(from.as_string()); break;
        case Value::Kind::array: {
            // Reserving keeps the addresses in `tasks` valid.
            boost::json::array& array = to->emplace_array();
            array.reserve(from.size());
            for (const Value item : from.items())
                tasks.push_back({item, &array.emplace_back(nullptr), depth + 1});
            break;
        }
        case Value::Kind::object: {
            boost::json::object& object = to->emplace_object();
            object.reserve(from.size());
            for (const Member& member : from.members())
                tasks.push_back({member.value, &object[member.key], depth + 1});
            break;
        }
        }
    }
    return result;
}

} // namespace pegvm

#include "bench/contenders/lua.hpp"

#include <lua.hpp>

#include <memory>
#include <stdexcept>

namespace pegvm::bench {
namespace {

// The text is copied into Lua once. The timed work includes collecting the results of earlier calls.
class LuaParser {
public:
    LuaParser(const std::string& script, const std::string& function, const std::string& text) {
        luaL_openlibs(lua());
        check(luaL_dofile(lua(), script.c_str()));
        lua_getfield(lua(), -1, function.c_str());
        lua_pushlstring(lua(), text.data(), text.size());
    }

    bool parse() {
        lua_settop(lua(), text_slot);
        lua_pushvalue(lua(), function_slot);
        lua_pushvalue(lua(), text_slot);
        check(lua_pcall(lua(), 1, 1, 0));
        return !lua_isnil(lua(), -1);
    }

    // Of the value on top of the stack.
    Digest digest() {
        switch (lua_type(lua(), -1)) {
        case LUA_TBOOLEAN: return Digest::of_boolean(lua_toboolean(lua(), -1) != 0);
        case LUA_TNUMBER: return Digest::of_number(lua_tonumber(lua(), -1));
        case LUA_TSTRING: return Digest::of_string(string_at(-1));
        case LUA_TTABLE: return digest_table();
        default: return {};
        }
    }

private:
    static constexpr int function_slot = 2;
    static constexpr int text_slot = 3;

    lua_State* lua() { return state_.get(); }

    void check(int status) {
        if (status != LUA_OK)
            throw std::runtime_error("Lua: " + string_at(-1));
    }

    std::string string_at(int index) {
        std::size_t size = 0;
        const char* const text = lua_tolstring(lua(), index, &size);
        return {text, size};
    }

    Digest digest_table() {
        luaL_checkstack(lua(), 3, nullptr);
        std::vector<Digest> items(lua_rawlen(lua(), -1));
        std::map<std::string, Digest> members;
        for (lua_pushnil(lua()); lua_next(lua(), -2) != 0; lua_pop(lua(), 1)) {
            Digest& slot = items.empty() ? members[string_at(-2)] : items.at(lua_tointeger(lua(), -2) - 1);
            slot = digest();
        }
        return items.empty() ? Digest::of_object(members) : Digest::of_array(items);
    }

    std::unique_ptr<lua_State, decltype(&lua_close)> state_{luaL_newstate(), lua_close};
};

Contender lua_contender(std::string name, const std::string& script, const std::string& function,
                        bool builds_values) {
    const auto prepare = [=](const std::string& text) {
        const auto parser = std::make_shared<LuaParser>(script, function, text);
        Job job{.parse = [parser] { return parser->parse(); }};
        if (builds_values)
            job.digest = [parser] { return parser->digest(); };
        return job;
    };
    return {std::move(name), prepare};
}

} // namespace

Contender lua_recognising(std::string name, const std::string& script, const std::string& function) {
    return lua_contender(std::move(name), script, function, false);
}

Contender lua_building_values(std::string name, const std::string& script, const std::string& function) {
    return lua_contender(std::move(name), script, function, true);
}

} // namespace pegvm::bench

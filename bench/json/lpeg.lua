-- RFC 8259 in LPeg. Loops run over character sets, which become span instructions, and alternatives begin
-- differently, which saves backtrack entries. It does not check UTF-8.
local lpeg = require("lpeg")
local P, R, S, V = lpeg.P, lpeg.R, lpeg.S, lpeg.V
local C, Cc, Cf, Cg, Cs, Ct = lpeg.C, lpeg.Cc, lpeg.Cf, lpeg.Cg, lpeg.Cs, lpeg.Ct

lpeg.setmaxstack(100000)

local space = S(" \t\r\n") ^ 0
local digits = R("09") ^ 1
local number = P("-") ^ -1 * ("0" + R("19") * R("09") ^ 0) * ("." * digits) ^ -1
    * (S("eE") * S("+-") ^ -1 * digits) ^ -1
local plain = (1 - S('"\\') - R("\0\31")) ^ 0
local hex = R("09", "af", "AF")
local hex4 = hex * hex * hex * hex

local function list_of(item)
    return (item * ("," * space * item) ^ 0) ^ -1
end

local function recogniser()
    local text = '"' * plain * ("\\" * (S('"\\/bfnrt') + "u" * hex4) * plain) ^ 0 * '"'
    local object = "{" * space * list_of(text * space * ":" * space * V(1)) * "}"
    local array = "[" * space * list_of(V(1)) * "]"
    return space * P({ (text + number + object + array + "true" + "false" + "null") * space }) * -1
end

local function from_unit(unit)
    return utf8.char(tonumber(unit, 16))
end

local function from_surrogates(high, low)
    return utf8.char(0x10000 + (tonumber(high, 16) - 0xD800 << 10) + tonumber(low, 16) - 0xDC00)
end

local function null() end

local function builder()
    local short = P("\\") * C(S('"\\/bfnrt'))
        / { ['"'] = '"', ["\\"] = "\\", ["/"] = "/", b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }
    local pair = "\\u" * C(S("dD") * S("89abAB") * hex * hex) * "\\u" * C(S("dD") * R("cf", "CF") * hex * hex)
    local escape = short + pair / from_surrogates + "\\u" * C(hex4) / from_unit
    -- Most strings have no escape, and a plain capture is much cheaper than a substitution.
    local text = '"' * (C(plain) * '"' + Cs(plain * (escape * plain) ^ 1) * '"')
    local object = "{" * space * Cf(Ct("") * list_of(Cg(text * space * ":" * space * V(1))), rawset) * "}"
    local array = "[" * space * Ct(list_of(V(1))) * "]"
    local constant = "true" * Cc(true) + "false" * Cc(false) + "null" * Cc(null)
    return space * P({ (text + number / tonumber + object + array + constant) * space }) * -1
end

local function matcher(pattern)
    return function(text)
        return lpeg.match(pattern, text)
    end
end

return { recognise = matcher(recogniser()), build = matcher(builder()) }

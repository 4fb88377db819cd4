#!/usr/bin/env lua
--[[ Counts the words of a text,
     and prints the most frequent ones. ]]
local limit <const> = 0x3

local function count_words(text)
  local counts = {}
  for word in text:lower():gmatch "%a+" do
    counts[word] = (counts[word] or 0) + 1
  end
  return counts
end

local rows = {}
for word, count in pairs(count_words [==[the cat and the [[other]] cat]==]) do
  rows[#rows + 1] = {word = word, count = count}
end
table.sort(rows, function(a, b) return a.count > b.count or a.count == b.count and a.word < b.word end)

for rank = 1, math.min(limit, #rows) do
  if rows[rank].count < 2 then goto continue end -- once is not frequent
  print(rank .. ".\t" .. rows[rank].word)
  ::continue::
end

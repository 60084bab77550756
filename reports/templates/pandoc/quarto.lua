-- The parts of Quarto that the documents use, for plain pandoc: numbered figures, tables,
-- equations and sections, references to them, alt text and callouts.

local words = { fig = "Figure", tbl = "Table", eq = "Equation", sec = "Section" }
local counts = { fig = 0, tbl = 0, eq = 0 }
local sections = {}
local numbers = {}
local JOINER = "\u{2060}"

local function count(kind, id)
  counts[kind] = counts[kind] + 1
  numbers[id] = counts[kind]
  return counts[kind]
end

local function number_caption(element, kind)
  if not element.identifier:match("^" .. kind .. "%-") then return element end
  local label = words[kind] .. "\u{a0}" .. count(kind, element.identifier) .. ":"
  local first = element.caption.long[1]
  if first then
    first.content = pandoc.Inlines({ pandoc.Strong(label), pandoc.Space() }) .. first.content
  end
  return element
end

local numbering = {
  Header = function(header)
    if header.classes:includes("unnumbered") then return end
    for level = #sections + 1, header.level do sections[level] = 0 end
    for level = #sections, header.level + 1, -1 do sections[level] = nil end
    sections[header.level] = sections[header.level] + 1
    numbers[header.identifier] = table.concat(sections, ".")
  end,
  Figure = function(figure) return number_caption(figure, "fig") end,
  Table = function(tbl) return number_caption(tbl, "tbl") end,
  Image = function(image)
    local alt = image.attributes["fig-alt"]
    if not alt then return end
    image.attributes["fig-alt"] = nil
    image.caption = pandoc.Inlines(alt)
    if FORMAT == "typst" then image.attributes["alt"] = alt end
    return image
  end,
  Para = function(paragraph)
    local math, last = paragraph.content[1], paragraph.content[#paragraph.content]
    local id = last.t == "Str" and last.text:match("^{#(eq%-[%w%-]+)}$")
    if math.t ~= "Math" or not id then return end
    math.text = math.text .. " \\qquad (" .. count("eq", id) .. ")"
    if FORMAT == "typst" then
      return pandoc.Para({ math, pandoc.RawInline("typst", " <" .. id .. ">") })
    end
    return pandoc.Div(pandoc.Para({ math }), { id = id })
  end,
  Div = function(div)
    local kind = (div.classes[1] or ""):match("^callout%-(%a+)")
    if not kind then return end
    local title = div.attributes["title"] or kind:gsub("^%l", string.upper)
    div.content:insert(1, pandoc.Para(pandoc.Strong(title)))
    return pandoc.BlockQuote(div.content)
  end,
}

local function without_joiner(element)
  element.text = element.text:gsub("([{}])" .. JOINER, "%1")
  if FORMAT ~= "typst" then element.text = element.text:gsub(JOINER, "") end
  return element
end

local linking = {
  Cite = function(cite)
    local id = cite.citations[1].id
    local word = words[id:match("^(%a+)%-")]
    if not word then return end
    if not numbers[id] then
      io.stderr:write("Unable to resolve crossref @" .. id .. "\n")
      return pandoc.Str("?@" .. id)
    end
    return pandoc.Link(word .. "\u{a0}" .. numbers[id], "#" .. id)
  end,
  Table = function(tbl)
    if FORMAT == "html" then return pandoc.Div(tbl, { class = "scrolling" }) end
  end,
  -- The joiner guards braces against Quarto, and list markers against typst.
  Str = without_joiner,
  Code = without_joiner,
  CodeBlock = without_joiner,
}

return { numbering, linking }

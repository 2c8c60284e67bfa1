local posts = "/api/content/Post"
local function where(field, value) return posts .. "?where=%7B%22" .. field .. "%22:%22" .. value .. "%22%7D" end
return {
  get = function(id) return posts .. "/" .. id end,
  slug = function(id) return where("slug", "post-" .. id) end,
  list = function() return where("status", "published") .. "&limit=20" end,
  last = function() return posts .. "?limit=20&cursor=" .. os.getenv("CURSOR") end,
  create = function(title, content, slug)
    return posts, string.format('{"title":"%s","content":"%s","slug":"%s","status":"draft","views":0}', title, content, slug)
  end,
}

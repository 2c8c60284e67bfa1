-- For wrk. API names a file that says how one product is asked, ROWS how many it holds, and TOKEN what to send, if anything.
-- Every answer is checked: its status, the number of its rows, and that a list holds only what was asked for.
local api = dofile(os.getenv("API"))
local rows = tonumber(os.getenv("ROWS"))
local content = string.rep("Lorem ipsum dolor sit amet, consectetur adipiscing elit, sed do eiusmod tempor. ", 14):sub(1, 1024)
local headers = { ["Content-Type"] = "application/json", Authorization = os.getenv("TOKEN") and "Bearer " .. os.getenv("TOKEN") }
local threads, operation, tag, sent = {}, nil, nil, 0
good, bad = 0, 0

function setup(thread) threads[#threads + 1] = thread end

function init(args)
  operation, tag = args[1], args[2]
  math.randomseed(os.time())
end

function request()
  sent = sent + 1
  local path, body
  if operation == "create" then
    path, body = api.create("New post", content, "new-" .. tag .. "-" .. sent)
  else
    path, body = api[operation](math.random(1, rows))
  end
  return wrk.format(body and "POST" or "GET", path, headers, body)
end

local function count(text, needle)
  local found, at = 0, 1
  while true do
    local _, last = text:find(needle, at, true)
    if not last then return found end
    found, at = found + 1, last + 1
  end
end

function response(status, _, body)
  local expected = (operation == "list" or operation == "last") and 20 or 1
  local isRight = status >= 200 and status < 300
    and count(body, operation == "create" and '"slug":"new-' or '"slug":"post-') == expected
    and (operation ~= "list" or count(body, '"status":"published"') == 20)
  if isRight then good = good + 1 else bad = bad + 1 end
end

function done(summary)
  local errors, thread = summary.errors, threads[1]
  print(string.format('RESULT {"perSecond":%f,"bad":%d}', thread:get("good") / (summary.duration / 1e6),
    thread:get("bad") + errors.connect + errors.read + errors.write + errors.timeout))
end

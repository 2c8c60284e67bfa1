using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using Quoin.Compose.Replies;
using Quoin.Compose.Streaming;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Composing;

public sealed class ReplyReaderTests
{
    private static readonly Model Recipe = Schemas
        .Valid(
            """
            model Recipe @entry { name String  cookTime Number?  note String?  vegan Boolean?  tags String[]?  steps Step[]?  heat Heat?  extra Json? }
            union Step = Say | Wait
            union Heat = "low" | "very high"
            model Say { text String }
            model Wait { text String  minutes Int }
            """
        )
        .Models[0];

    /// <summary>A reply, then the fields that it means or "!" and the errors that it must give. ⏎ is a line break.</summary>
    private const string Replies = """"
        Sure! [1] Use {braces}: ⏎```json⏎{"name":"a ```b``` c"}⏎```⏎Enjoy {it}! ⇒ {"name":"a ```b``` c"}
        <Thinking>{"name":"draft"}</Thinking> {"name":"a </think>"} ⇒ {"name":"a </think>"}
        I could say {"name":"draft"} but no.</think>{"name":"a"} ⇒ {"name":"a"}
        Like {"name":"example"}:⏎```⏎{"name":"a"}⏎``` ⇒ {"name":"a"}
        The form is {"name": ...}, so: {"name":"a"} ⇒ {"name":"a"}
        {"type":"object","properties":{"name":{"type":"string"}}} {"name":"a"} ⇒ {"name":"a"}
        {"name":"a"}⏎{"name":"a"} ⇒ {"name":"a"}
        {"Recipe":{"name":"a"}} ⇒ {"name":"a"}
        [{"ok":true,"result":{"data":{"name":"a"}}}] ⇒ {"name":"a"}
        {"type":"object","title":"Recipe","properties":{"name":"a"},"required":["name"]} ⇒ {"name":"a"}
        "{\"name\":\"a\"}" ⇒ {"name":"a"}
        {"name":"a","tags":["x","y",],} ⇒ {"name":"a","tags":["x","y"]}
        {// first⏎"name":"http://a", /* } */ "cookTime":5 // min⏎,"vegan":true # yes⏎} ⇒ {"name":"http://a","cookTime":5,"vegan":true}
        {'name':'the cooks' pie, it's good','vegan':True,'note':None} ⇒ {"name":"the cooks' pie, it's good","vegan":true}
        {name: Pea soup, with mint, cookTime: 5, note: see https://a.example/b⏎tags: [hot, quick]} ⇒ {"name":"Pea soup, with mint","cookTime":5,"note":"see https://a.example/b","tags":["hot","quick"]}
        {“name”: “a”, "note": "b”,⏎"cookTime": 1} ⇒ {"name":"a","note":"b","cookTime":1}
        {"name":"a"⏎"tags":["x" "y"⏎"z"]} ⇒ {"name":"a","tags":["x","y","z"]}
        {"name":"The "best", they say: "try it"","note":"a 9" tin"} ⇒ {"name":"The \"best\", they say: \"try it\"","note":"a 9\" tin"}
        {"name":"use {"k":"v"} here","tags":["a 5" nail","say "hi", ok"]} ⇒ {"name":"use {\"k\":\"v\"} here","tags":["a 5\" nail","say \"hi\", ok"]}
        {"name":"one⏎two	three \d \u00e9 \' C:\Users"} ⇒ {"name":"one\ntwo\tthree \\d é ' C:\\Users"}
        {"note":"""say "" twice""","name":"a"} ⇒ {"name":"a","note":"say \"\" twice"}
        {"name":"cut off,⏎"note":"b"} ⇒ {"name":"cut off","note":"b"}
        {"NAME":42,"cook_time":" 1 1/2 ","Vegan":"yes","heat":"Very_High"} ⇒ {"name":"42","cookTime":1.5,"vegan":true,"heat":"very high"}
        {"name":"a","cookTime":1,234.5,"tags":"[\"x\"]","vegan":"null"} ⇒ {"name":"a","cookTime":1234.5,"tags":["x"]}
        {"name":"a","tags":"one","steps":{"text":"x"}} ⇒ {"name":"a","tags":["one"],"steps":[{"$type":"Say","text":"x"}]}
        {"name":"a","steps":[{"text":"x","minutes":"3"},{"text":"y","minutes":null},{"_TYPE":"say","text":"z"},{"type":"Say","text":"v"},{"Say":{"text":"w"}}]} ⇒ {"name":"a","steps":[{"$type":"Wait","text":"x","minutes":3},{"$type":"Say","text":"y"},{"$type":"Say","text":"z"},{"$type":"Say","text":"v"},{"$type":"Say","text":"w"}]}
        {"steps":[{"text":"x"]},"name":"a"} ⇒ {"name":"a","steps":[{"$type":"Say","text":"x"}]}
        {"name":"a","steps":[{"text":"x"]} ⇒ {"name":"a","steps":[{"$type":"Say","text":"x"}]}
        {"tags":["x","name":"a"} ⇒ {"name":"a","tags":["x"]}
        {"name":"a"},"note":"b"} ⇒ {"name":"a","note":"b"}
        {"name":"a","steps":[{"text":"x"},{"_type":"Wait","text":"y"}]} ⇒ ! steps[1].minutes required
        {"name":"a","steps":[{"_type":"Stir","text":"x"}]} ⇒ ! steps[0]._type unknown_member
        {"name":"a","tags":["x",null,...]} ⇒ ! tags[2] left_out, tags[1] wrong_type
        {"name":"a","name":"b","colour":"red"} ⇒ ! name duplicate_key, colour unknown_field
        {"name":"a","cookTime":"1,000","vegan":"perhaps","tags":"x, y"} ⇒ ! cookTime wrong_type, vegan wrong_type, tags wrong_type
        {"name":"a","cookTime":"5 minutes"} ⇒ ! cookTime wrong_type
        {"name":"a"} or {"name":"b"} ⇒ !  several_values
        [{"name":"a"},{"name":"b"}] ⇒ !  wrong_type
        {"name":"a","tags":["x"],"y"]} {"name":"inner"} ⇒ !  unreadable
        {"name":"a" + "b"} ⇒ !  unreadable
        {"name":"a","tags":["x","y ⇒ !  cut_short
        {"name":"a","cookTime":1 ⇒ !  cut_short
        {"name":"a"}{"name":"a","note ⇒ !  cut_short
        I would rather not. ⇒ !  no_value
        """";

    private static readonly Gen<string> Text = Gen.OneOf<string>([
            .. "\" \\ , : { } [ ] ' ” “ ``` // /* # name note </think> ... \n \t é 🍵 a 1".Split(' '),
            " ",
        ])
        .Array[0, 10]
        .Select(string.Concat);

    private static readonly Gen<JsonNode> FittingValue = Gen.Select(
        Text.Array[5],
        Text.Array[0, 3],
        Gen.Double[-1e9, 1e9],
        (texts, tags, number) =>
            (JsonNode)
                new JsonObject
                {
                    ["name"] = texts[0],
                    ["cookTime"] = number,
                    ["tags"] = new JsonArray([.. tags.Select(tag => (JsonNode)tag)]),
                    ["steps"] = new JsonArray(
                        new JsonObject { ["$type"] = "Say", ["text"] = texts[1] },
                        new JsonObject
                        {
                            ["$type"] = "Wait",
                            ["text"] = texts[2],
                            ["minutes"] = (long)number,
                        }
                    ),
                    ["extra"] = new JsonObject
                    {
                        [texts[3]] = new JsonArray(texts[4], null, texts[3], -1, texts[2], new JsonObject(), texts[1], true),
                        ["z" + texts[3]] = texts[0],
                        ["zz" + texts[3]] = null,
                    },
                    ["note"] = texts[4],
                }
    );

    public static TheoryData<string, string> Cases =>
        [.. Replies.Split('\n').Select(line => line.Replace('⏎', '\n').Split(" ⇒ ")).Select(parts => (parts[0], parts[1]))];

    [Theory, MemberData(nameof(Cases))]
    public async Task A_reply_is_read_as_it_was_meant_or_refused_however_it_is_split(string reply, string expected)
    {
        foreach (var size in (int[])[1, 3, int.MaxValue])
        {
            var (reading, events, _) = await ReadAsync(reply.Chunk(Math.Min(size, reply.Length)).Select(chunk => new string(chunk)));

            if (expected.StartsWith('!'))
            {
                Assert.Equal(expected, "! " + string.Join(", ", reading.Errors.Select(error => $"{error.Path} {error.Code}")));
                continue;
            }
            Assert.Empty(reading.Errors);
            reading.Value.Is("{\"$type\":\"Recipe\"," + expected[1..]);
            Json.Replay(events).Is(reading.Value);
        }
    }

    [Fact]
    public Task Fitting_JSON_agrees_with_System_Text_Json_and_only_ever_grows() =>
        Gen.Select(FittingValue, Gen.Bool, Gen.Int[1, 9])
            .SampleAsync(
                async (value, isIndented, size) =>
                {
                    var json = isIndented ? value.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) : JsonText.Write(value);
                    var (reading, events, _) = await ReadAsync(json.Chunk(size).Select(chunk => new string(chunk)));

                    reading.Value.Is("{\"$type\":\"Recipe\"," + json[1..]);
                    Json.Replay(events).Is(reading.Value);
                    // No place is set twice, so no text shrinks, no number is seen in part and no $type changes.
                    Assert.Distinct(
                        events.Where(happened => happened.Data.Text("op") == "set").Select(happened => happened.Data.Text("path"))
                    );
                    Assert.All(events, happened => Assert.Null(TextRules.Flaw(happened.Data["value"].AsText() ?? "")));
                },
                iter: 2000,
                print: sample => sample.Item1.ToJsonString()
            );

    [Fact]
    public Task No_start_of_a_reply_passes_for_the_whole() =>
        Gen.Select(FittingValue, Gen.Double[0, 1])
            .SampleAsync(
                async (value, share) =>
                {
                    // Where the cut text itself ends like a whole value with a curly quote, only the provider's ending can tell.
                    var json = JsonText.Write(value).Replace("”", "");
                    Assert.Null((await ReadAsync([json[..(int)(share * (json.Length - 1))]])).Reading.Value);
                },
                iter: 3000,
                print: sample => $"{sample.Item1.ToJsonString()} {sample.Item2}"
            );

    [Fact]
    public Task Any_damaged_reply_gives_the_same_result_in_any_chunks() =>
        Gen.Select(
                Gen.OneOf<string>([.. Replies.Split('\n').Select(line => line.Split(" ⇒ ")[0].Replace('⏎', '\n'))]),
                Gen.Double[0, 1],
                Gen.Int[0, 4],
                Text,
                Gen.Int[1, 7]
            )
            .SampleAsync(
                async (reply, share, cut, noise, size) =>
                {
                    var at = (int)(share * reply.Length);
                    var damaged = reply.Remove(at, Math.Min(cut, reply.Length - at)).Insert(at, noise);

                    var (whole, split) = (
                        await ReadAsync([damaged]),
                        await ReadAsync(damaged.Chunk(size).Select(chunk => new string(chunk)))
                    );

                    split.Reading.Value.Is(whole.Reading.Value);
                    Assert.Equal(whole.Reading.Errors, split.Reading.Errors);
                    if (split.Reading.Value is not null)
                        Json.Replay(split.Events).Is(split.Reading.Value);
                },
                iter: 10_000
            );

    [Theory]
    [InlineData("{\"name\":\"", "word ")]
    [InlineData("{\"name\":\"", "\" ")]
    [InlineData("{\"name\":\"", "\"}")]
    [InlineData("{\"name\":\"", "”, ")]
    [InlineData("{\"name\":\"a\"", "\n")]
    [InlineData("{name: ", "a, ")]
    [InlineData("{\"name\":\"a\",\"steps\":[", "{\"text\":\"Stir it well\"},")]
    [InlineData("", "{")]
    [InlineData("", "[ ")]
    [InlineData("", "<think")]
    public async Task Looks_and_bytes_sent_grow_in_step_with_the_reply(string start, string repeated)
    {
        async Task<(long Looks, long Bytes)> CostAsync(int count)
        {
            var (_, events, text) = await ReadAsync(
                (start + string.Concat(Enumerable.Repeat(repeated, count))).Chunk(4).Select(chunk => new string(chunk))
            );
            return (text.Looks, events.Sum(happened => happened.Data.ToJsonString().Length));
        }

        var (small, large) = (await CostAsync(1000), await CostAsync(10_000));

        Assert.InRange(large.Looks, 0, 11 * small.Looks);
        Assert.InRange(large.Bytes, 0, 11 * small.Bytes);
    }

    private static async Task<(Reading Reading, List<(string Name, JsonNode Data)> Events, ReplyText Text)> ReadAsync(
        IEnumerable<string> chunks
    )
    {
        var events = new List<(string, JsonNode)>();
        var live = new LiveValue(happened => events.Add((happened.Name, happened.Data)));
        var text = new ReplyText(chunks.ToAsyncEnumerable().GetAsyncEnumerator());
        var reading = await new ReplyReader(Recipe, live).ReadAsync(text);
        if (reading.Value is not null)
            live.Become(reading.Value);
        return (reading, events, text);
    }
}

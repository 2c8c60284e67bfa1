using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Replies;

public sealed class ReplyReaderTests
{
    private static readonly Model Recipe = Schemas
        .Valid(
            """
            model Recipe @entry { name String  cookTime Number?  note String?  vegan Boolean?  tags String[]?  steps Step[]?  heat Heat?  extra Json?  sizes Int[]?  rows String[][]?  amount Amount? }
            union Amount = Int | Float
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
        {"name":"a"⏎"tags":[⏎  "x"⏎  "y"⏎]} ⇒ {"name":"a","tags":["x","y"]}
        {"name":"The "best", they say: "try it"","note":"a 9" tin"} ⇒ {"name":"The \"best\", they say: \"try it\"","note":"a 9\" tin"}
        {"name":"use {"k":"v"} here","tags":["one","two"]} ⇒ {"name":"use {\"k\":\"v\"} here","tags":["one","two"]}
        {⏎  "name": "a",⏎  "tags": [⏎    "a 5" nail",⏎    "say "hi", ok"⏎  ]⏎} ⇒ {"name":"a","tags":["a 5\" nail","say \"hi\", ok"]}
        {"name":"one⏎two	three \d C:\Users \begin"} ⇒ {"name":"one\ntwo\tthree \\d C:\\Users \\begin"}
        {"name":"A "pea".\n\nThen it\'s done"} ⇒ {"name":"A \"pea\".\n\nThen it's done"}
        {"name":"one⏎and \"two\""} ⇒ {"name":"one\nand \"two\""}
        {"name":"a","steps":[{"text":"x"}},{"text":"y"},{"text":"z"}]} ⇒ {"name":"a","steps":[{"$type":"Say","text":"x"},{"$type":"Say","text":"y"},{"$type":"Say","text":"z"}]}
        {"name":"a","steps":[{"text":"x",{"text":"y"}]} ⇒ {"name":"a","steps":[{"$type":"Say","text":"x"},{"$type":"Say","text":"y"}]}
        {"name":"a"}⏎"note":"b"} ⇒ {"name":"a","note":"b"}
        "name":"a","note":"b"} ⇒ {"name":"a","note":"b"}
        {{"name":"a","note":"b"} ⇒ {"name":"a","note":"b"}
        {"name":"a","note" "b"} ⇒ {"name":"a","note":"b"}
        {"name":"a","note":"b"] ⇒ {"name":"a","note":"b"}
        ```json⏎{"name":"a"⏎``` ⇒ {"name":"a"}
        {⏎  "name": a b",⏎  "note": "c⏎} ⇒ {"name":"a b","note":"c"}
        {\"name\":\"a\",\"tags\":[\"x\"]} ⇒ {"name":"a","tags":["x"]}
        {'name':'a','tags':('x','y'),'steps':()} ⇒ {"name":"a","tags":["x","y"],"steps":[]}
        {"name":```sh⏎ls "\n"⏎```} ⇒ {"name":"ls \"\\n\""}
        {name: two⏎lines⏎note: b} ⇒ {"name":"two\nlines","note":"b"}
        {"name":"a", -- short⏎"note":} ⇒ {"name":"a"}
        {"name":"a" // that is all} ⇒ {"name":"a"}
        {"nàme":["a"],"cookTime":{"value":"1/4"},"heat":"*Lów*."} ⇒ {"name":"a","cookTime":0.25,"heat":"low"}
        {"name":"a","steps":[{"text":"x","minutes":"1,440"}]} ⇒ {"name":"a","steps":[{"$type":"Wait","text":"x","minutes":1440}]}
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
        {"name":"a" + "b"} ⇒ ! name unreadable
        {"name":"a"+"b"} ⇒ ! name unreadable
        {"name":"a","tags":["x" "y"]} ⇒ ! tags[0] unreadable
        {"name":"a","tags":["a 5" nail","y"]} ⇒ ! tags[0] unreadable
        {"name":"a","tags":["x", and so on]} ⇒ ! tags[1] unreadable
        {"name":"a","tags":["x" /* ... */]} ⇒ ! tags[0] unreadable
                {"name": Paris -- a love story,⏎"cookTime": 5} ⇒ ! name unreadable
        {"name": Issue # 5 fixed,⏎"cookTime": 5} ⇒ ! name unreadable
                {"name":"潮汐"，"note"："海水上涨","tags":["海洋"，"月亮"、"引力"]} ⇒ {"name":"潮汐","note":"海水上涨","tags":["海洋","月亮","引力"]}
        {"name":"他说"你好"，然后走了"} ⇒ {"name":"他说\"你好\"，然后走了"}
        {"name":"a","cookTime":"4/5","tags":"海洋，月亮"} ⇒ ! cookTime wrong_type, tags wrong_type
        {"name":"a","steps":[{"_type":"Wait","text":"x","minutes":"12.000"}]} ⇒ ! steps[0].minutes wrong_type
        {"name":"a","sizes":[1,000, 2,500]} ⇒ ! sizes[1] wrong_type
        {"name":"a","sizes":["320,640"],"amount":"1,234"} ⇒ ! sizes[0] wrong_type, amount wrong_type
        {"name":"a","sizes":[1-3, 5]} ⇒ ! sizes[0] unreadable
        {"name":"a","sizes":[1 200, 3 400]} ⇒ ! sizes[0] wrong_type, sizes[1] wrong_type
        {"name":"a","rows":["x","y"]} ⇒ ! rows[0] wrong_type, rows[1] wrong_type
        {"name": u'Tides'} ⇒ ! name unreadable
        {"name":"a","tags":[⏎ - ocean⏎ - moon⏎]} ⇒ ! tags[0] unreadable
        {⏎name: |⏎  Water rises.⏎  Then falls.⏎} ⇒ ! name unreadable
        {"name":"Caf\xe9"} ⇒ ! name unreadable
        {"name":"a","note": null (not known)} ⇒ ! note unreadable
        {name: Tides note: Water rises} ⇒ ! name unreadable
        {⏎name: Tides⏎Author Name: Ada⏎} ⇒ ! name unreadable
        {"name":"a"}⏎⏎note: Water rises. ⇒ !  unreadable
        {"name":"a"}⏎⏎Note: I kept it short. ⇒ {"name":"a"}
        {"name":[insert name here]} ⇒ ! name wrong_type
        {"name":upper(a)} ⇒ ! name unreadable
        {"name":"C:\Users\new"} ⇒ ! name unreadable
        {"name":"a""} ⇒ ! name unreadable
        {"name":"a} ⇒ ! name unreadable
        {"name":"a"} and "note": "b" ⇒ !  unreadable
        {"name":"a"} and "b"} ⇒ !  unreadable
        {"note":"b"}⏎{"name":"a"} ⇒ !  several_values
        {"name":"a"}⏎{"size":3} ⇒ !  several_values
        {"name":"a","heat":"low+"} ⇒ ! heat wrong_type
        {"name":["a","b"],"note":{"en":"c"}} ⇒ ! name wrong_type, note wrong_type
        {"name":"a","tags":["x","y ⇒ ! tags[1] cut_short
        {"name":"a","cookTime":1 ⇒ !  cut_short
        {"name":"a"}{"name":"a","note ⇒ !  cut_short
        {"tags":["a"","```",["x"]],"steps":{"text":"y"}} ⇒ ! tags[0] unreadable
        {"note":"a""</think>","name":"b"} ⇒ !  unreadable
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
            var (result, events, _) = await Streamed.ReadAsync(Recipe, reply, size);

            if (expected.StartsWith('!'))
            {
                Assert.Equal(expected, "! " + string.Join(", ", result.Errors.Select(error => $"{error.Path} {error.Code}")));
                continue;
            }
            Assert.Empty(result.Errors);
            result.Value.Is("{\"$type\":\"Recipe\"," + expected[1..]);
            Json.Replay(events).Is(result.Value);
        }
    }

    [Theory]
    [InlineData(
        "{\n  \"name\": \"a\",\n  \"tags\": [\"x\", \"a 5\" nail\", \"y\"]\n}",
        "tags[1]: Expected a comma or ], found «n». If a quote before that belongs to the text, write it as \\\". "
            + "It is at line 3, column 23, in: \"tags\": [\"x\", \"a 5\" nail\", \"y\"]"
    )]
    [InlineData("""{"name":"a}""", """name: A string has no closing quote. It begins at line 1, column 9, in: {"name":"a}""")]
    [InlineData(
        """{"steps":[{"text":"x"}""",
        """steps: The value is never closed: ]} is still missing at line 1, column 23, in: {"steps":[{"text":"x"}"""
    )]
    [InlineData(
        """{"name":"\d\t"}""",
        """name: A backslash starts no escape of JSON. Write each backslash of a text as \\. It is at line 1, column 10, in: {"name":"\d\t"}"""
    )]
    public async Task What_goes_back_names_the_path_and_quotes_the_place(string reply, string message) =>
        Assert.Equal(message, (await Streamed.ReadAsync(Recipe, reply)).Result.Errors.Single().ToString());

    [Theory]
    [InlineData("""{"city":"Ely"}""", """{"$type":"Trip","stop":{"$type":"Town","city":"Ely"}}""")]
    [InlineData("""{"stop":{"_type":"Port","name":"Hull"}}""", """{"$type":"Trip","stop":{"$type":"Port","name":"Hull"}}""")]
    [InlineData("""{"stop":{"name":"Hull"}}""", "stop: Could be Port or Inn. Add \"_type\" to say which.")]
    public async Task A_level_or_a_tag_may_be_left_out_where_only_one_fits(string reply, string expected)
    {
        const string Schema =
            "model Trip @entry { stop Stop } union Stop = Town | Port | Inn "
            + "model Town { city String } model Port { name String } model Inn { name String }";

        var (value, errors) = (await Streamed.ReadAsync(Schemas.Valid(Schema).Require("Trip"), reply)).Result;

        Assert.Equal(expected, value?.ToJsonString() ?? errors.Single().ToString());
    }

    [Fact]
    public Task Fitting_JSON_agrees_with_System_Text_Json_and_only_ever_grows() =>
        Gen.Select(FittingValue, Gen.Bool, Gen.Int[1, 9])
            .SampleAsync(
                async (value, isIndented, size) =>
                {
                    var json = isIndented ? value.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) : JsonText.Write(value);
                    var (result, events, _) = await Streamed.ReadAsync(Recipe, json, size);

                    result.Value.Is("{\"$type\":\"Recipe\"," + json[1..]);
                    Json.Replay(events).Is(result.Value);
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
                    Assert.Null((await Streamed.ReadAsync(Recipe, json[..(int)(share * (json.Length - 1))])).Result.Value);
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

                    var (whole, split) = (await Streamed.ReadAsync(Recipe, damaged), await Streamed.ReadAsync(Recipe, damaged, size));

                    split.Result.Value.Is(whole.Result.Value);
                    Assert.Equal(whole.Result.Errors, split.Result.Errors);
                    if (split.Result.Value is not null)
                        Json.Replay(split.Events).Is(split.Result.Value);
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
    [InlineData("{\"name\":\"", "\\")]
    [InlineData("{\"name\":\"", "}, ")]
    [InlineData("{\"name\":\"a\",\"tags\":[\"", ",a[")]
    [InlineData("{\"name\":\"a\",\"tags\":[\"", ",//")]
    [InlineData("{\"name\":\"a\",\"extra\":[", "[\"x\"],")]
    [InlineData("", "{\"x\":\"y\"} ")]
    [InlineData("", "{/*")]
    [InlineData("", "{name ")]
    public async Task Looks_and_bytes_sent_grow_in_step_with_the_reply(string start, string repeated)
    {
        async Task<(long Looks, long Bytes)> CostAsync(int count)
        {
            var (_, events, text) = await Streamed.ReadAsync(Recipe, start + string.Concat(Enumerable.Repeat(repeated, count)), 4);
            return (text.Looks, events.Sum(happened => happened.Data.ToJsonString().Length));
        }

        var (small, large) = (await CostAsync(1000), await CostAsync(10_000));

        Assert.InRange(large.Looks, 0, 11 * small.Looks);
        Assert.InRange(large.Bytes, 0, 11 * small.Bytes);
    }
}

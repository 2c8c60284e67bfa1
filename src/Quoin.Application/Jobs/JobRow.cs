using System.Text.Json.Nodes;
using Quoin.Application.Composing;
using Quoin.Compose.Streaming;
using Quoin.Content.Callers;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Jobs;

/// <summary>A job as its table holds it.</summary>
internal static class JobRow
{
    public const string Columns = "id, owner, model, state, entry_id, run, created_at, updated_at, request, work, outcome";

    /// <summary>Formats 1 and 2 named a job's kind of failure by these numbers.</summary>
    private static readonly Dictionary<double, Failure> NumberedFailures = new()
    {
        [400] = Failure.BadRequest,
        [401] = Failure.Unauthenticated,
        [403] = Failure.Forbidden,
        [404] = Failure.NotFound,
        [409] = Failure.Conflict,
        [412] = Failure.Stale,
        [413] = Failure.TooLarge,
        [422] = Failure.Invalid,
        [429] = Failure.RateLimited,
        [502] = Failure.Provider,
        [503] = Failure.Unavailable,
    };

    public static Job Read(Rows rows)
    {
        JsonObject Json(int column) => JsonText.Read(rows.Text(column)) as JsonObject ?? [];

        var stored = Json(8);
        var request = new JsonFields(stored, "The job", [.. stored.Select(pair => pair.Key)]);
        var order = ComposeOrder.Parse(request) with { RequestKey = stored["requestKey"].AsText() };
        return new Job(
            rows.Text(0),
            OwnerOf(rows.Text(1), request),
            rows.Text(2),
            rows.Text(3),
            rows.TextOrNull(4),
            rows.Text(5),
            rows.Timestamp(6),
            rows.Timestamp(7),
            order,
            ReadWork(Json(9)),
            ReadOutcome(Json(10))
        );
    }

    public static long SizeOf(Rows rows) => rows.Utf8(8).Length + rows.Utf8(9).Length + rows.Utf8(10).Length;

    public static Cell CellOf(ComposeOrder order, Caller owner)
    {
        var json = order.ToJson();
        (json["actor"], json["caller"]) = (owner.Actor, owner.ToJson());
        if (order.RequestKey is { } key)
            json["requestKey"] = key;
        return Cell.Json(json);
    }

    public static Cell CellOf(PaidWork work) =>
        Cell.Json(
            new JsonObject
            {
                ["schemaVersion"] = work.SchemaVersion,
                ["basis"] = work.Basis?.DeepClone(),
                ["text"] = work.Text?.DeepClone(),
                ["pipes"] = work.Pipes?.DeepClone(),
                ["usage"] = work.Usage?.ToJson(),
            }
        );

    public static Cell CellOf(JobOutcome outcome) =>
        Cell.Json(
            new JsonObject
            {
                ["schemaVersion"] = outcome.SchemaVersion,
                ["llm"] = outcome.Llm,
                ["value"] = outcome.Value?.DeepClone(),
                ["usage"] = outcome.Usage?.ToJson(),
                ["error"] = outcome.Error is { } error ? ToJson(error) : null,
            }
        );

    /// <summary>Formats 1 and 2 kept only whether the caller saw drafts.</summary>
    private static Caller OwnerOf(string id, JsonFields request)
    {
        var actor = request.RequiredText("actor");
        if (request.Object("caller") is { } kept)
            return Caller.FromJson(id, actor, kept);
        return new Caller(id, actor, request.Flag("seesDrafts") == true ? Scopes.Compose | Scopes.ContentWrite : Scopes.Compose);
    }

    private static JsonObject ToJson(JobFailure error) =>
        new()
        {
            ["kind"] = error.Kind?.ToString(),
            ["code"] = error.Code,
            ["message"] = error.Message,
            [JobFailure.PublicKey] = error.PublicMessage,
            ["errors"] = ValueError.ToJson(error.Errors),
        };

    private static PaidWork ReadWork(JsonObject json) =>
        new(
            (long?)json["schemaVersion"].AsNumber(),
            json["basis"] as JsonObject,
            json["text"] as JsonObject,
            json["pipes"] as JsonObject,
            Usage.FromJson(json["usage"])
        );

    private static JobOutcome ReadOutcome(JsonObject json) =>
        new(
            json["llm"].AsText(),
            json["value"] as JsonObject,
            Usage.FromJson(json["usage"]),
            json["error"] is JsonObject error ? ReadFailure(error) : null
        )
        {
            SchemaVersion = (long?)json["schemaVersion"].AsNumber(),
        };

    private static JobFailure ReadFailure(JsonObject json) =>
        new(
            KindOf(json),
            json["code"].AsText() ?? "",
            json["message"].AsText() ?? "",
            [.. (json["errors"] as JsonArray ?? []).Select(ValueError.FromJson)]
        )
        {
            PublicMessage = json[JobFailure.PublicKey].AsText(),
        };

    private static Failure? KindOf(JsonObject error)
    {
        if (error["kind"].AsText() is { } name)
            return Enum.Parse<Failure>(name);
        return error["status"].AsNumber() is { } number ? NumberedFailures[number] : null;
    }
}

using System.Text.Json.Nodes;
using Quoin.Tests.StoreModel.Reference;
using Quoin.Tests.Support;

namespace Quoin.Tests.StoreModel;

/// <param name="Summary">What is compared with <see cref="Promise.Summary"/>.</param>
internal sealed record Reply(int Status, string Body, JsonNode? Summary = null);

/// <summary>Takes each step on the server.</summary>
internal sealed class Requests(RealStore server)
{
    private readonly Dictionary<string, (string Format, string Text)> exports = [];

    /// <param name="shape">The schema before the step.</param>
    /// <param name="proposed">The schema that a sync asks for.</param>
    public Task<Reply> SendAsync(Step step, Shape shape, Shape proposed) =>
        step switch
        {
            Write write => WriteAsync(write, shape[write.Model]),
            Batch batch => BatchAsync(batch, shape),
            CreateRelease create => CreateAsync(create, shape),
            ReleaseStep change => ChangeAsync(change),
            Export export => ExportAsync(export, shape[export.Model]),
            Upsert upsert => UpsertAsync(upsert, shape[upsert.Model]),
            SyncField or SyncRule or RenameModel => ApplyAsync(step, "files", Files(proposed.Source(shape))),
            Undo => ApplyAsync(step, "undo", true),
            UploadAsset upload => ReplyAsync(server.UploadAsync(step.Caller, upload.File)),
            ReplaceAsset replace => ReplaceAsync(replace),
            DeleteAsset delete => ReplyAsync(server.SendAsync(step.Caller, "DELETE", $"/api/assets/{delete.File.Name}")),
            MoveByBackup => MoveAsync(),
            _ => throw new ArgumentException($"There is no request for {step}."),
        };

    private async Task<Reply> WriteAsync(Write write, Collection collection)
    {
        var (method, path) = write.Verb switch
        {
            Verb.Create => ("POST", ""),
            Verb.Update => ("PATCH", $"/{write.Id}"),
            Verb.Publish => ("POST", $"/{write.Id}/publish"),
            Verb.Unpublish => ("POST", $"/{write.Id}/unpublish"),
            Verb.Delete => ("DELETE", $"/{write.Id}"),
            Verb.Restore => ("POST", $"/{write.Id}/revisions/{write.Rev}/restore"),
        };
        string?[] flags =
        [
            write.Draft ? "draft=true" : null,
            write.Incomplete ? "incomplete=true" : null,
            write.Merges ? "merge=true" : null,
        ];
        var answer = await server.SendAsync(
            write.Caller,
            method,
            $"/api/content/{collection.Name}{path}?{string.Join('&', flags.OfType<string>())}".TrimEnd('?'),
            DataOf(write, collection)?.ToJsonString(),
            write.IfMatch is null ? [] : [("If-Match", $"{write.IfMatch}")]
        );
        if (answer.Status == 201)
            server.Name(write.Id, answer.Json.Id());
        return new Reply(answer.Status, answer.Body);
    }

    private async Task<Reply> BatchAsync(Batch batch, Shape shape)
    {
        var operations = new List<string>();
        var created = new List<string>();
        foreach (var write in batch.Writes)
        {
            var operation = OperationOf(write, shape[write.Model]).ToJsonString();
            operations.Add(created.Aggregate(operation, (text, id) => text.Replace($"\"{id}\"", $$"""{"$ref":"{{id}}"}""")));
            if (write.Verb == Verb.Create)
                created.Add(write.Id);
        }

        var answer = await server.SendAsync(batch.Caller, "POST", "/api/batch", $$"""{"operations":[{{string.Join(',', operations)}}]}""");
        if (answer.Status == 200)
        {
            foreach (var (write, result) in batch.Writes.Zip(answer.Json.Items("results")).Where(pair => pair.First.Verb == Verb.Create))
                server.Name(write.Id, result.Id());
        }
        return new Reply(answer.Status, answer.Body);
    }

    private async Task<Reply> CreateAsync(CreateRelease create, Shape shape)
    {
        var entries = create.Items.Select(item => new JsonObject
        {
            ["model"] = shape[item.Model].Name,
            ["id"] = item.Id,
            ["action"] = item.Publishes ? "publish" : "unpublish",
        });
        var body = new JsonObject { ["name"] = "Launch", ["entries"] = new JsonArray([.. entries]) };
        var answer = await server.SendAsync(create.Caller, "POST", "/api/releases", body.ToJsonString());
        if (answer.Status == 201)
            server.Name(create.Id, answer.Json.Id());
        return new Reply(answer.Status, answer.Body);
    }

    private async Task<Reply> ChangeAsync(ReleaseStep change)
    {
        var (method, path, body) = change.Verb switch
        {
            ReleaseVerb.Repin => ("PATCH", "", """{"repin":true}"""),
            ReleaseVerb.Publish => ("POST", "/publish", null),
            ReleaseVerb.Revert => ("POST", "/revert", null),
            ReleaseVerb.Delete => ("DELETE", "", (string?)null),
        };
        var answer = await server.SendAsync(change.Caller, method, $"/api/releases/{change.Id}{path}", body);
        return new Reply(answer.Status, answer.Body);
    }

    private async Task<Reply> ExportAsync(Export export, Collection collection)
    {
        var answer = await server.SendAsync(export.Caller, "GET", $"/api/content/{collection.Name}/export?format={export.Format}");
        if (answer.Status == 200)
            exports[export.Model] = (export.Format, answer.Body);
        return new Reply(answer.Status, answer.Body);
    }

    private async Task<Reply> UpsertAsync(Upsert upsert, Collection collection)
    {
        var (format, text) = exports[upsert.Model];
        var answer = await server.SendAsync(
            upsert.Caller,
            "POST",
            $"/api/content/{collection.Name}/import?upsert=id&format={format}",
            text
        );
        var summary = answer.Json;
        summary["unchanged"] ??= 0;
        return new Reply(answer.Status, answer.Body, summary);
    }

    private async Task<Reply> ApplyAsync(Step step, string key, JsonNode value)
    {
        var body = new JsonObject
        {
            [key] = value,
            ["force"] = true,
            ["revive"] = step is SyncField { Revives: true },
        };
        var answer = await server.SendAsync(step.Caller, "POST", "/api/schema/apply", body.ToJsonString());
        if (answer.Status != 200)
            return new Reply(answer.Status, answer.Body);
        var unpublished = answer.Json.Items("operations").Where(operation => operation.Text("operation") == "unpublished_changes");
        return new Reply(200, answer.Body, new JsonObject { ["unpublishedLost"] = unpublished.Sum(operation => (int)operation["lost"]!) });
    }

    private async Task<Reply> ReplaceAsync(ReplaceAsset replace)
    {
        var body = $$"""{"with":"{{replace.Successor.Name}}"}""";
        var answer = await server.SendAsync(replace.Caller, "POST", $"/api/assets/{replace.Old.Name}/replace", body);
        return new Reply(answer.Status, answer.Body, answer.Json);
    }

    private async Task<Reply> MoveAsync()
    {
        await server.MoveByBackupAsync();
        return new Reply(200, "");
    }

    private static async Task<Reply> ReplyAsync(Task<Answer> request)
    {
        var answer = await request;
        return new Reply(answer.Status, answer.Body);
    }

    private static JsonArray Files(string source) => [new JsonObject { ["path"] = Sandbox.Laizy, ["text"] = source }];

    private static JsonObject OperationOf(Write write, Collection collection)
    {
        var operation = new JsonObject
        {
            ["op"] = $"{write.Verb}".ToLowerInvariant(),
            ["model"] = collection.Name,
            [write.Verb == Verb.Create ? "ref" : "id"] = write.Id,
        };
        if (DataOf(write, collection) is { } data)
            operation["data"] = data;
        if (write.Draft)
            operation["draft"] = true;
        if (write.Incomplete)
            operation["incomplete"] = true;
        if (write.Merges)
            operation["merge"] = true;
        if (write.IfMatch is { } rev)
            operation["ifMatch"] = rev;
        return operation;
    }

    /// <summary>Under the fields' present names, without those that the schema does not have now.</summary>
    private static JsonObject? DataOf(Write write, Collection collection)
    {
        if (write.Verb is not (Verb.Create or Verb.Update))
            return null;
        var data = new JsonObject();
        foreach (var (key, value) in write.Data)
        {
            if (key == "_status")
                data[key] = value?.DeepClone();
            else if (collection.Find(key) is { } field)
                data[field.Name] = field.Spelt(value?.DeepClone());
        }
        return data;
    }
}

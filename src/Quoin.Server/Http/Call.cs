using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Quoin.Application;
using Quoin.Application.Assets;
using Quoin.Application.Publishing;
using Quoin.Application.Writing;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Server.Hosting;

namespace Quoin.Server.Http;

/// <summary>One request, with the ways in which routes read and answer it.</summary>
internal sealed record Call(HttpContext Http, Node Node, Caller Caller, MemoryTurn Turn, Backlog Backlog)
{
    public const string Json = "application/json; charset=utf-8";

    public Backend Backend => Node.Backend;

    public ProjectStore Store => Backend.Store;

    public EntryWrites Writes => Backend.WritesFor(Caller, Http.RequestAborted);

    public ReleaseDesk Releases => Backend.ReleasesFor(Caller, Http.RequestAborted);

    public AssetLibrary Library => Backend.LibraryFor(Caller, Http.RequestAborted);

    public HttpResponse Response => Http.Response;

    public ServerOptions Options => Service<ServerOptions>();

    public string Model => Part("model");

    public string Id => Part("id");

    public int Limit => (int)(Number("limit", Limits.PageSize) ?? Limits.DefaultPageSize);

    public string? Cursor => Query("cursor");

    public Task<T> QueryAsync<T>(Func<EntryReader, Task<T>> query) => Store.Entries.ReadAsync(Caller, query, Http.RequestAborted);

    /// <summary>A read changes nothing, so it can be begun again when its turn comes.</summary>
    public Task RepeatableAsync(Func<Call, Task> read) => MemoryTurn.RepeatableAsync(Turn, async () =>
        {
            Backlog.Clear();
            await read(this);
            return this;
        });

    public T Service<T>()
        where T : notnull => Http.RequestServices.GetRequiredService<T>();

    /// <summary>One of the server's own paths as a browser has to ask for it.</summary>
    public string LinkTo(string path) => Http.Request.PathBase.Value + path;

    /// <summary>What goes before such a path in a full URL.</summary>
    public string Origin => $"{Http.Request.Scheme}://{Http.Request.Host.ToUriComponent()}{Http.Request.PathBase.ToUriComponent()}";

    public string Part(string name) => Http.Request.RouteValues[name] as string ?? "";

    /// <summary>Null where it is missing or empty.</summary>
    public string? Query(string name)
    {
        if (!Http.Request.QueryString.HasValue || Http.Request.Query[name].ToString() is not { Length: > 0 } value)
            return null;
        return value.Contains('\0') && name != "search" ? throw BadQuery.At(name, "invalid_text", "Holds the character U+0000.") : value;
    }

    public bool Flag(string name) =>
        Query(name) switch
        {
            null or "false" or "0" => false,
            "true" or "1" => true,
            var other => throw BadQuery.At(name, "wrong_type", $"Expected true or false, got {Wording.Quote(other)}."),
        };

    public long? Number(string name, long most)
    {
        if (Query(name) is not { } text)
            return null;
        if (long.TryParse(text, out var number) && number >= 0 && number <= most)
            return number;
        throw BadQuery.At(name, "out_of_range", $"Expected a whole number from 0 to {most:N0}, got {Wording.Quote(text)}.");
    }

    public T? Choice<T>(string name)
        where T : struct, Enum
    {
        if (Query(name) is not { } text)
            return null;
        if (!char.IsDigit(text[0]) && Enum.TryParse<T>(text, ignoreCase: true, out var choice) && Enum.IsDefined(choice))
            return choice;
        throw BadQuery.At(name, "wrong_type", Spelling.Suggest(text, Enum.GetNames<T>().Select(option => option.ToLowerInvariant())));
    }

    /// <summary>The body as JSON, whatever its Content-Type says: curl sends a form's by default.</summary>
    public ValueTask<JsonNode?> BodyAsync() => RequestBody.ReadJsonAsync(Http.Request, Turn);

    public Task ReplyAsync(JsonNode value, int status = StatusCodes.Status200OK) =>
        WriteAsync(Response, status, Json, writer => JsonText.Write(writer, value), Backlog);

    public void NoContent() => Response.StatusCode = StatusCodes.Status204NoContent;

    public async Task NoContentAsync(Task work)
    {
        await work;
        NoContent();
    }

    public static async Task WriteAsync(
        HttpResponse response,
        int status,
        string contentType,
        Action<Utf8JsonWriter> write,
        Backlog? backlog = null
    )
    {
        using var body = new JsonBody(response, backlog, contentType);
        response.StatusCode = status;
        write(body.Writer);
        await body.EndAsync();
    }
}

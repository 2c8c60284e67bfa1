using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Quoin.Content;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Server.Access;

namespace Quoin.Server.Http;

/// <summary>One request, with the ways in which routes read and answer it.</summary>
internal sealed record Call(HttpContext Http, Backend Backend, Caller Caller)
{
    public const string Json = "application/json; charset=utf-8";

    public Store Store => Backend.Store;

    public HttpResponse Response => Http.Response;

    public ServerOptions Options => Service<ServerOptions>();

    /// <summary>For limits. An IPv6 client has a whole /64 to choose from.</summary>
    public string ClientAddress =>
        Http.Connection.RemoteIpAddress is not { } address
            ? ""
            : Convert.ToHexString(
                address.IsIPv4MappedToIPv6 ? address.MapToIPv4().GetAddressBytes() : [.. address.GetAddressBytes().Take(8)]
            );

    public string Model => Part("model");

    public string Id => Part("id");

    public int Limit => (int)(Number("limit", Limits.PageSize) ?? Limits.DefaultPageSize);

    public string? Cursor => Query("cursor");

    public Task<T> QueryAsync<T>(Func<EntryReader, Task<T>> query) =>
        Store.QueryAsync(Caller.SeesDrafts, query, Caller.SchemaVersion, Http.RequestAborted);

    public T Service<T>()
        where T : notnull => Http.RequestServices.GetRequiredService<T>();

    public string Part(string name) => Http.Request.RouteValues[name] as string ?? "";

    /// <summary>Null where it is missing or empty.</summary>
    public string? Query(string name) =>
        Http.Request.QueryString.HasValue && Http.Request.Query[name].ToString() is { Length: > 0 } value
            ? value.Contains('\0') && name != "search"
                ? throw BadQuery.At(name, "invalid_text", "Holds the character U+0000.")
                : value
            : null;

    public bool Flag(string name) =>
        Query(name) switch
        {
            null or "false" or "0" => false,
            "true" or "1" => true,
            var other => throw BadQuery.At(name, "wrong_type", $"Expected true or false, got {Wording.Quote(other)}."),
        };

    public long? Number(string name, long most) =>
        Query(name) is not { } text ? null
        : long.TryParse(text, out var number) && number >= 0 && number <= most ? number
        : throw BadQuery.At(name, "out_of_range", $"Expected a whole number from 0 to {most:N0}, got {Wording.Quote(text)}.");

    public T? Choice<T>(string name)
        where T : struct, Enum =>
        Query(name) is not { } text ? null
        : !char.IsDigit(text[0]) && Enum.TryParse<T>(text, ignoreCase: true, out var choice) && Enum.IsDefined(choice) ? choice
        : throw BadQuery.At(name, "wrong_type", Spelling.Suggest(text, Enum.GetNames<T>().Select(option => option.ToLowerInvariant())));

    /// <summary>The body as JSON, whatever its Content-Type says: curl sends a form's by default.</summary>
    public async ValueTask<JsonNode?> BodyAsync()
    {
        if (Http.Request.ContentLength > Limits.BodyBytes)
            throw Problems.TooLarge(Limits.BodyBytes);

        var reader = Http.Request.BodyReader;
        var read = await reader.ReadAsync();
        for (; !read.IsCompleted && read.Buffer.Length <= Limits.BodyBytes; read = await reader.ReadAsync())
            reader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
        try
        {
            return read.Buffer.Length > Limits.BodyBytes
                ? throw Problems.TooLarge(Limits.BodyBytes)
                : JsonText.Parse(read.Buffer.IsSingleSegment ? read.Buffer.FirstSpan : read.Buffer.ToArray(), "The body");
        }
        finally
        {
            reader.AdvanceTo(read.Buffer.End);
        }
    }

    public Task ReplyAsync(JsonNode value, int status = StatusCodes.Status200OK) =>
        WriteAsync(Response, status, Json, writer => value.WriteTo(writer));

    public void NoContent() => Response.StatusCode = StatusCodes.Status204NoContent;

    public async Task NoContentAsync(Task work)
    {
        await work;
        NoContent();
    }

    public static async Task WriteAsync(HttpResponse response, int status, string contentType, Action<Utf8JsonWriter> write)
    {
        using var body = new JsonBody(response, contentType);
        response.StatusCode = status;
        write(body.Writer);
        await body.EndAsync();
    }
}

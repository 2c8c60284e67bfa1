using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using ModelContextProtocol.Protocol;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;
using Route = Quoin.Server.Http.Route;

namespace Quoin.Server.Mcp;

/// <summary>MCP over HTTP, without sessions, so that any node can answer any request.</summary>
internal sealed class McpRoutes(IServiceProvider services) : IEndpointRouteBuilder
{
    public static readonly Route[] All = [new("POST", "/mcp", Scopes.None, call => call.Service<McpRoutes>().HandleAsync(call), "models")];

    private const string SessionHeader = "Mcp-Session-Id";

    /// <summary>A notification or a greeting is small, so nothing larger has to be looked into.</summary>
    private const int LargestNotice = 16 * 1024;

    /// <summary>The SDK holds many copies of a message, so the arguments of a larger one go round it.</summary>
    private const int LargestForSdk = 256 * 1024;

    private RequestDelegate? transport;

    public IServiceProvider ServiceProvider => services;

    public ICollection<EndpointDataSource> DataSources { get; } = [];

    public static void AddServices(IServiceCollection services) =>
        services
            .AddSingleton<McpRoutes>()
            .AddMcpServer()
            .WithHttpTransport(http =>
            {
                http.Stateless = true;
                http.ConfigureSessionOptions = (context, options, _) =>
                {
                    context.Features.GetRequiredFeature<McpSession>().Configure(options);
                    return Task.CompletedTask;
                };
            });

    public IApplicationBuilder CreateApplicationBuilder() => new ApplicationBuilder(services);

    /// <summary>The SDK holds a call and its answer whole, so it is kept from waiting for the client over either.</summary>
    private async Task HandleAsync(Call call)
    {
        var (http, socket) = (call.Http, call.Response.Body);
        RefuseForeignOrigin(call);
        var body = await RequestBody.ReadBytesAsync(http.Request, call.Turn);
        var client = http.Request.Headers[SessionHeader].ToString();
        await HeedAsync(call, client, body);

        var arguments = body.Length > LargestForSdk ? TakeArguments(ref body) : null;
        var collections = await CollectionsOfAsync(call);
        http.Features.Set(
            new McpSession(call.Node, () => Task.FromResult(call.Caller), collections)
            {
                Client = client,
                Arguments = arguments,
                Flush = () => call.Backlog.DrainAsync(socket),
                KeepOpen = () =>
                {
                    call.Backlog.Stream.Write(":\n\n"u8);
                    return call.Backlog.DrainAsync(socket);
                },
            }
        );
        http.Request.Headers.Remove(SessionHeader);
        http.Request.Body = new MemoryStream(body);
        http.Response.Body = call.Backlog.Stream;
        try
        {
            await Transport()(http);
        }
        catch (JsonException misshapen)
        {
            // The SDK reads the params of "initialize" outside its own error handling.
            throw new QuoinException(
                Failure.BadRequest,
                "malformed_json",
                $"The params do not have the shape that MCP gives them, at {misshapen.Path}."
            );
        }
        finally
        {
            // A connection that stays open keeps its last request's features.
            http.Features.Set<McpSession>(null);
            (http.Request.Body, http.Response.Body) = (Stream.Null, socket);
        }
    }

    /// <summary>
    /// A page of another site must not use a cookie, nor reach a developer's machine by giving its own name that address. With a
    /// token, any page may call a deployed server, as it may on every route.
    /// </summary>
    private static void RefuseForeignOrigin(Call call)
    {
        var request = call.Http.Request;
        if (request.Headers.Origin.Count == 0)
            return;

        var origin = Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var url) ? url : null;
        var hasToken = request.Headers.Authorization.ToString().StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase);
        var isAllowed = hasToken || string.Equals(origin?.Authority, request.Host.Value, StringComparison.OrdinalIgnoreCase);
        if (!isAllowed || (call.Options.Dev is not null && origin?.IsLoopback != true))
            throw new QuoinException(Failure.Forbidden, "foreign_origin", "A page of that origin may not call this server's tools.");
    }

    private static async Task<ChosenCollections> CollectionsOfAsync(Call call)
    {
        if (call.Query("models") is not { } names)
            return ChosenCollections.All;

        var chosen = new ChosenCollections(EntryQuery.Names(names));
        // The refusal names the collections, so it is only for those whose tools would.
        if (ToolKind.All.Any(kind => call.Caller.Rights.Has(kind.Needs)))
            chosen.RefuseUnknown(await call.Store.SchemaAsync());
        return chosen;
    }

    /// <summary>
    /// What the SDK cannot do without sessions. A cancellation comes as a request of its own, perhaps to another node, so each
    /// client is given a name to repeat. Nothing is stored under it but its jobs.
    /// </summary>
    private static async Task HeedAsync(Call call, string client, byte[] body)
    {
        if (body.Length > LargestNotice || MessageIn(body) is not { } notice)
            return;

        var method = notice["method"].AsText();
        if (method == RequestMethods.Initialize)
            call.Response.Headers[SessionHeader] = Ids.New();
        else if (method == NotificationMethods.CancelledNotification && (notice["params"] as JsonObject)?["requestId"] is JsonValue id)
            await call.Node.Jobs.CancelRequestAsync(call.Caller, McpSession.KeyOf(client, id.AsText() ?? JsonText.Write(id)));
    }

    /// <summary>Takes a tool's arguments out of the message; null where it has none.</summary>
    private static JsonObject? TakeArguments(ref byte[] body)
    {
        var message = MessageIn(body);
        if (
            message?["method"].AsText() != RequestMethods.ToolsCall
            || message?["params"] is not JsonObject call
            || call["arguments"] is not JsonObject arguments
        )
            return null;

        call.Remove("arguments");
        body = JsonText.WriteUtf8(message).ToArray();
        return arguments;
    }

    /// <summary>Null for what the SDK will refuse, in the protocol's own form.</summary>
    private static JsonObject? MessageIn(byte[] body)
    {
        try
        {
            return JsonText.Parse(body, "The message") as JsonObject;
        }
        catch (QuoinException)
        {
            return null;
        }
    }

    /// <summary>The SDK's endpoint is mapped here and not on the app, so that the only way to it is through the route table's checks.</summary>
    private RequestDelegate Transport()
    {
        lock (DataSources)
        {
            if (transport is not null)
                return transport;
            this.MapMcp();
            return transport = DataSources
                .SelectMany(source => source.Endpoints)
                .First(endpoint => endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods.Contains("POST") == true)
                .RequestDelegate
                ?? throw new InvalidOperationException("The MCP SDK maps a POST endpoint.");
        }
    }
}

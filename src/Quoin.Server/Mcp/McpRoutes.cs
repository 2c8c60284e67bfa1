using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Quoin.Content.Callers;
using Quoin.Schema;
using Quoin.Server.Http;
using Route = Quoin.Server.Http.Route;

namespace Quoin.Server.Mcp;

/// <summary>MCP over HTTP, without sessions, so that any node can answer any request.</summary>
internal sealed class McpRoutes(IServiceProvider services) : IEndpointRouteBuilder
{
    public static readonly Route[] All = [new("POST", "/mcp", Scopes.None, call => call.Service<McpRoutes>().HandleAsync(call))];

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
                    var call = context.Features.GetRequiredFeature<Call>();
                    new McpSession(call.Node, () => Task.FromResult(call.Caller)).Configure(options);
                    return Task.CompletedTask;
                };
            });

    public IApplicationBuilder CreateApplicationBuilder() => new ApplicationBuilder(services);

    /// <summary>The SDK holds a call and its answer whole, so it is kept from waiting for the client over either.</summary>
    private async Task HandleAsync(Call call)
    {
        var (http, socket) = (call.Http, call.Response.Body);
        http.Features.Set(call);
        http.Request.Body = new MemoryStream(await RequestBody.ReadBytesAsync(http.Request, call.Turn));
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
            (http.Request.Body, http.Response.Body) = (Stream.Null, socket);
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

using System.Diagnostics;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Trace;
using Quoin.Application.Hosting;

namespace Quoin.Server.Hosting;

/// <summary>Traces and metrics by OTLP. Without an endpoint, none of this is loaded.</summary>
internal static class Telemetry
{
    public const string Endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT";

    /// <summary>The standard variables that are passed on. They may come from a project's .env.</summary>
    public static readonly string[] Variables =
    [
        Endpoint,
        "OTEL_EXPORTER_OTLP_PROTOCOL",
        "OTEL_EXPORTER_OTLP_HEADERS",
        "OTEL_SERVICE_NAME",
        "OTEL_RESOURCE_ATTRIBUTES",
        "OTEL_TRACES_SAMPLER",
        "OTEL_TRACES_SAMPLER_ARG",
        "OTEL_METRIC_EXPORT_INTERVAL",
    ];

    public static void Add(IServiceCollection services, IConfigurationManager configuration, IReadOnlyDictionary<string, string?> settings)
    {
        configuration
            .AddInMemoryCollection([new("OTEL_SERVICE_NAME", "quoin"), new("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf")])
            .AddInMemoryCollection(settings);
        services
            .AddOpenTelemetry()
            .UseOtlpExporter()
            .WithTracing(tracing =>
                tracing
                    .AddSource(Tracing.Source.Name)
                    .AddAspNetCoreInstrumentation(options => options.EnrichWithHttpResponse = (span, _) => HideSecrets(span))
            )
            .WithMetrics(metrics =>
                metrics.AddMeter("Microsoft.AspNetCore.Hosting", "Microsoft.AspNetCore.Server.Kestrel", "System.Runtime")
            );
    }

    /// <summary>Sign-in links and shared results have their secret in the path, and a query holds content. The route's pattern stays.</summary>
    private static void HideSecrets(Activity span) => span.SetTag("url.path", null).SetTag("url.query", null);
}

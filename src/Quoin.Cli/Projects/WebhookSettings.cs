using Quoin.Application.Webhooks;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Cli.Projects;

/// <summary>The "webhooks" of quoin.json.</summary>
internal static class WebhookSettings
{
    public static List<Webhook> Read(Settings settings)
    {
        var urls = new HashSet<string>();
        return (settings.File.List("webhooks", "url", "secret", "events", "models", "disableOnGone") ?? []).ConvertAll(hook =>
        {
            var (url, events) = (hook.RequiredText("url"), hook.Texts("events") ?? []);
            if (!Uri.TryCreate(url, UriKind.Absolute, out var parsed) || parsed.Scheme is not ("http" or "https"))
                throw hook.Bad("url", "wrong_type", "Expected an http:// or https:// address.");
            if (!urls.Add(url))
                throw hook.Bad("url", "not_unique", "An earlier webhook has this address. List all of its events and models there.");
            if (events.Except(Webhook.AllEvents).FirstOrDefault() is { } unknown)
                throw hook.Bad(
                    "events",
                    "wrong_type",
                    $"There is no event {Wording.Quote(unknown)}. {Spelling.Suggest(unknown, Webhook.AllEvents)}"
                );
            return new Webhook(url, new Lazy<byte[]>(() => KeyOf(hook, settings)), events, hook.Texts("models") ?? [])
            {
                DisablesOnGone = hook.Flag("disableOnGone") == true,
            };
        });
    }

    private static byte[] KeyOf(JsonFields hook, Settings settings)
    {
        const string Prefix = "whsec_";
        var secret = settings.TextOrVariable(hook, "secret");
        var base64 = secret.StartsWith(Prefix, StringComparison.Ordinal) ? secret[Prefix.Length..] : secret;
        var key = new byte[secret.Length];
        if (Convert.TryFromBase64String(base64, key, out var length) && length > 0)
            return key[..length];
        throw hook.Bad(
            "secret",
            "wrong_type",
            $"Expected \"{Prefix}\" and a key in base64, or \"env:NAME\". Make one with: echo {Prefix}$(openssl rand -base64 32)"
        );
    }
}

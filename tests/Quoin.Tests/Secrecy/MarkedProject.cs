using System.Text;
using Quoin.Tests.Support;
using static Quoin.Tests.Secrecy.Marks;

namespace Quoin.Tests.Secrecy;

/// <summary>The project's files, with the marks that belong in them.</summary>
internal static class MarkedProject
{
    public static readonly string[] Models = ["Author", "Post", "Deck"];

    /// <summary>One is published, and one a draft.</summary>
    public static readonly string[] Singletons = ["Home", "Next"];

    public static readonly string WebhookKey = Convert.ToBase64String(Encoding.UTF8.GetBytes(TextOf(Mark.WebhookSecret)));

    /// <param name="passing">A field of every model, which a later schema removes.</param>
    public static string Schema(string? passing)
    {
        var (laizy, flowform) = passing is null ? ("", "") : ($"{passing}: String {{ searchable }}", $"{passing} String?");
        return $$"""
            fn stamp(text: String) => String
            model Author @preview("/{slug}") {
              name: String { required, searchable }
              slug: String
              posts: Post[] { inverse: "author" }
              {{laizy}}
            }
            model Home @singleton { title: String { searchable } author: Author }
            model Next @singleton { title: String { searchable } author: Author }
            model Note @embedded { text: String about: Author {{laizy}} }
            model Post @preview("/{author.slug}/{slug}") @systemPrompt("{{TextOf(Mark.SystemPrompt)}}") {
              title: String { required, searchable }
              slug: String { unique }
              author: Author
              notes: Note[] { searchable }
              cover: Image
              papers: File[]
              body: Markdown
              source: String -> stamp as stamped
              {{laizy}}
            }
            ---
            model Deck @entry @systemPrompt("{{TextOf(Mark.SystemPrompt)}}") {
              title String @searchable @description("{{TextOf(Mark.FieldDescription)}}")
              slug String? @unique
              author Author?
              slides Slide[]?
              source String? -> stamp as stamped
              look String? -> DALLE3 as picture
              {{flowform}}
            }
            model Slide @systemPrompt("{{TextOf(Mark.SystemPrompt)}}") {
              text String @description("{{TextOf(Mark.FieldDescription)}}")
              {{flowform}}
            }
            """;
    }

    public static void Write(Sandbox project, FakeLlm llm, string receiver)
    {
        var settings = llm.Settings();
        settings["SERVICE_KEY"] = TextOf(Mark.EnvKey);
        project.Write(".env", string.Concat(settings.Select(setting => $"{setting.Key}={setting.Value}\n")));
        project.Write(
            "quoin.json",
            $$"""
            {
              "app": { "public": ["Deck"] },
              "webhooks": [{ "url": "{{receiver}}/{{TextOf(Mark.WebhookAddress)}}", "secret": "whsec_{{WebhookKey}}" }]
            }
            """
        );
        project.Write(
            "functions/stamp.js",
            $$"""
            export default (text) => {
              console.log("{{TextOf(Mark.FunctionLog)}}", process.env.SERVICE_KEY);
              if (text === "{{Mishaps.Explosive}}") throw new Error("{{TextOf(Mark.FunctionError)}}");
              return "stamped"; // {{TextOf(Mark.FunctionSource)}}
            };
            """
        );
        project.Write("renderers/Card.tsx", "export default () => null;");
    }
}
